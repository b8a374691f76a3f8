// Draws the manual's pictures anew: node test/playground/screenshot.js
import { fileURLToPath } from 'node:url'
import { launchChromium } from '../support/chromium.js'
import { servePlayground } from './site.js'
import { userOf } from './user.js'

const image = (name) => fileURLToPath(new URL(`../../docs/images/${name}.png`, import.meta.url))

const site = await servePlayground()
const browser = await launchChromium()
try {
  const user = userOf(await browser.newPage({ viewport: { width: 1280, height: 800 } }))
  await user.page.goto(site.origin)
  await user.signIn()
  await user.press('Expire the token')
  await user.play('Send 20 requests', 20)
  await user.page.mouse.move(0, 0)
  await user.timeline.screenshot({ path: image('timeline') })
  await user.page.screenshot({ path: image('playground') })
} finally {
  await browser.close()
  await site.close()
}
