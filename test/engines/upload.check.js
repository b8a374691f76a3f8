/* global api, http, form */
import { createHash } from 'node:crypto'
import { expect, it } from 'vitest'
import { useBrowser } from './support/use-browser.js'
import { eventually } from './support/waiting.js'

const openSite = useBrowser()

/** Every byte value, and more of them than a browser keeps inline. */
const BYTES = Uint8Array.from({ length: 1_000_000 }, (_, index) => index % 257)

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex')

function makeForm(length) {
  const bytes = Uint8Array.from({ length }, (_, index) => index % 257)
  globalThis.form = new FormData()
  form.append('title', '季度报告')
  form.append('file', new File([bytes], 'report.bin', { type: 'application/octet-stream' }))
}

/** The boundary differs from one attempt to the next, so the parts are compared. */
async function readForm({ headers, body }) {
  const parts = await new Response(body, { headers: { 'content-type': headers['content-type'] } }).formData()
  const file = parts.get('file')
  const bytes = new Uint8Array(await file.arrayBuffer())
  return { title: parts.get('title'), name: file.name, size: file.size, digest: digest(bytes) }
}

it.each([
  ['createFetch', async () => (await api('/api/files', { method: 'POST', body: form })).status],
  ['axios over XHR', async () => (await http.post('/files', form, { adapter: 'xhr' })).status],
  ['axios over fetch', async () => (await http.post('/files', form, { adapter: 'fetch' })).status],
])('replays an upload with the same bytes through %s', async (_, upload) => {
  const { mock, received, signedInTabs } = openSite()
  const [tab] = await signedInTabs(1)
  await tab.run(makeForm, BYTES.length)
  mock.expire()
  const gate = mock.hold('refresh', 'reply')
  const status = tab.run(upload)
  await eventually(() => mock.refreshes).toBe(1)
  // An app does not keep its form for the replay.
  await tab.run(() => delete globalThis.form)
  gate.release()

  expect(await status).toBe(200)
  expect(mock.requests.filter(({ path }) => path === '/files').map(({ outcome }) => outcome)).toEqual(['expired', 'ok'])
  const whole = { title: '季度报告', name: 'report.bin', size: BYTES.length, digest: digest(BYTES) }
  const uploads = received.filter(({ url }) => url.pathname === '/api/files')
  expect(await Promise.all(uploads.map(readForm))).toEqual([whole, whole])
})
