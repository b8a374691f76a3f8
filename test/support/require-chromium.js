import { chromiumPath } from './chromium.js'

const MISSING = 'No Chrome or Chromium was found. Put one on PATH, or set CHROMIUM to its executable.'

export default function setup() {
  if (chromiumPath) return undefined
  if (process.env.CI === 'true') throw new Error(`${MISSING} Browser tests must run under CI=true.`)
  const rule = '!'.repeat(100)
  return () => console.warn(`\n${rule}\nBROWSER TESTS WERE SKIPPED. ${MISSING}\n${rule}\n`)
}
