import { describe, expect, it, vi } from 'vitest'
import { HOST_KINDS } from '../support/uni-host.js'
import { openApp, watchCall } from './app.js'

const CALLS = {
  'a request': ['request', {}],
  'an ArrayBuffer': ['request', { responseType: 'arraybuffer' }],
  'an upload': ['uploadFile', { filePath: 'tmp://a.png', name: 'file' }],
  'a download': ['downloadFile', {}],
  'a stream': ['request', { enableChunked: true }],
}

const cases = HOST_KINDS.flatMap((kind) =>
  [401, 200].flatMap((status) => Object.keys(CALLS).map((call) => ({ kind, status, call }))),
)
// Alipay has no chunks, and says nothing of why a download failed.
const isPossible = ({ kind, status, call }) =>
  kind !== 'Alipay' || !(call === 'a stream' || (call === 'a download' && status === 401))

describe.each(cases.filter(isPossible))('a refusal of $call with status $status on $kind', ({ kind, status, call }) => {
  const [method, options] = CALLS[call]

  it('leads to one refresh, and the app sees only the replay', async () => {
    const { api, server } = await openApp(kind, { envelope: status === 200 })
    server.expire()
    const { done, log, names } = watchCall(api[method], { url: '/orders', ...options })
    await done
    expect(server.requests.map(({ outcome }) => outcome)).toEqual(['expired', 'ok', 'ok'])
    const expected = [
      method === 'uploadFile' && ['progress', 'progress'],
      kind === 'WeChat' && 'headers',
      method === 'downloadFile' && 'progress',
      options.enableChunked && 'chunk',
    ]
    expect(names()).toEqual([...expected.flat().filter(Boolean), 'success', 'complete'])
    expect(JSON.stringify(log)).not.toMatch(/ACCESS_TOKEN_EXPIRED|"statusCode":401/)
  })
})

it("reads a refusal's text out of bytes, with no TextDecoder", async () => {
  const classify = vi.fn()
  const { api, server } = await openApp('WeChat', { options: (lib) => ({ backend: { ...lib.dualToken(), classify } }) })
  const bodies = ['{"msg":"登录\\n😀"}', new Uint8Array([0xff, 0xd8]), `"${'a'.repeat(20_000)}"`]
  server.route('/file', { reply: () => new Response(bodies.shift()) })
  const sizes = []
  while (bodies.length) sizes.push((await api.request({ url: '/file', responseType: 'arraybuffer' })).data.byteLength)
  expect(classify.mock.calls.map(([{ body }]) => body)).toEqual([{ msg: '登录\n😀' }, undefined, undefined])
  expect(sizes).toEqual([22, 2, 20_002])
})

it('does not read a large download', async () => {
  const { api, server, host } = await openApp('Alipay')
  const files = vi.spyOn(host.uni, 'getFileSystemManager')
  server.route('/file', { reply: () => new Response('a'.repeat(20_000)) })
  expect(host.files.get((await api.downloadFile({ url: '/file' })).tempFilePath)).toHaveLength(20_000)
  expect(files).not.toHaveBeenCalled()
})
