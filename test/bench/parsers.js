// Checks that the parsers take linear time on hostile input: node test/bench/parsers.js
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const SMALL = 2000
const LARGE = 16_000
/** Time grows as size to this power: 1 is linear, 2 quadratic. The room between them is for noise. */
const MAX_EXPONENT = 1.5

const { outputFiles } = await build({
  stdin: {
    contents: `
      export { classify, createSession, memoryStorage } from './index'
      export { matchesPath } from './access/index'
      export { readClaims } from './jwt'`,
    resolveDir: fileURLToPath(new URL('../../src', import.meta.url)),
  },
  bundle: true,
  format: 'esm',
  write: false,
})
const { classify, createSession, matchesPath, memoryStorage, readClaims } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`
)

const open = (platform) =>
  createSession({
    apiUrl: 'https://api.example/v1',
    loginUrl: '/login',
    platform: { storage: memoryStorage(), ...platform },
  })
const session = open()
const send = async () => ({ status: 200, headers: () => ({}) })
const returnUrlOn = (page) => open({ currentUrl: () => page }).getReturnUrl()

/** Each parser, with inputs as [start, the piece that is repeated, end]. */
const PARSERS = {
  url: [
    (url) => session.execute({ url, send }),
    [
      ['https://', 'a.', '@'],
      ['https://a:', '1', 'x'],
      ['https://[', ':', ''],
      ['', 'a', ''],
      ['/', '../', ''],
      ['/v1', '/%2e', ''],
      ['/.', ' ', 'x'],
      ['/', '. ', 'x'],
      ['/a', '\\', ''],
    ],
  ],
  'return address': [
    (rest) => returnUrlOn(`https://app.example/login${rest}`),
    [
      ['?', 'service=&', ''],
      ['', '?', ''],
      ['?service=/login?', 'a%26', ''],
      ['?service=', '%2F', '%'],
    ],
  ],
  jwt: [
    readClaims,
    [
      ['', 'a', ''],
      ['a.', 'a', '!'],
      ['a.a', '=', '!'],
      ['', 'a.', ''],
      ['a.', 'YWFh', '.a'],
      ['a.', 'W1tb', '.a'],
    ],
  ],
  challenge: [
    (header) => classify({ status: 401, headers: { 'www-authenticate': header } }),
    [
      ['', 'a', ''],
      ['a', ' ', ''],
      ['a=', ' ', ''],
      ['a="', '\\"', ''],
      ['', 'a="', ''],
      ['', 'a ', ''],
      ['a=', '=', ''],
      ['a="', '\\\n', ''],
    ],
  ],
  'path, one segment': [
    (path) => matchesPath('/*a*a*a*b*c', path),
    [
      ['/cb', 'a', ''],
      ['/c', 'ab', ''],
    ],
  ],
  'path, variables': [(path) => matchesPath('/{x}-{y}-{z}.json', path), [['/.json', '-', '']]],
  'path, many segments': [
    (path) => matchesPath('/**/a/**/a/a/**/b', path),
    [
      ['/b', '/a', ''],
      ['/b/a', '/', ''],
    ],
  ],
  record: [
    (text) => open({ storage: { ...memoryStorage(), getItem: () => text } }).dispose(),
    [
      ['', '[', ''],
      ['', ' ', 'x'],
      ['{"v":1,"id":"1","gen":1,"accessToken":"', 'a ', '"}'],
      ['{"v":1,"gen":1,"accessToken":"a","id":"', '9', '"}'],
      ['{"v":1,"id":"1","gen":1,"accessToken":"a","profile":{"roles":[', '"a",', '"a"]}}'],
    ],
  ],
}

/** Processor time, and the best of several rounds, so that a busy machine changes little. */
async function microsecondsPerCall(parse, input) {
  let best = Infinity
  for (let round = 0; round < 4; round++) {
    const start = process.cpuUsage()
    let calls = 0
    let spent = 0
    for (let batch = 1; spent < 10_000; batch *= 2) {
      for (let call = 0; call < batch; call++, calls++) await parse(input)
      const { user, system } = process.cpuUsage(start)
      spent = user + system
    }
    best = Math.min(best, spent / calls)
  }
  return best
}

const rows = []
for (const [parser, [parse, inputs]] of Object.entries(PARSERS)) {
  for (const [start, piece, end] of inputs) {
    const timeAt = (size) => microsecondsPerCall(parse, start + piece.repeat(size / piece.length) + end)
    const [small, large] = [await timeAt(SMALL), await timeAt(LARGE)]
    const isLinear = large / small <= (LARGE / SMALL) ** MAX_EXPONENT
    const input = `${start.slice(-16)}(${piece})…${end}`
    rows.push({ parser, input, [`µs at ${LARGE}`]: Math.round(large), growth: +(large / small).toFixed(1), isLinear })
  }
}
console.log(`Inputs grow ${LARGE / SMALL} times, from ${SMALL} to ${LARGE} characters.`)
console.table(rows)
if (!rows.every(({ isLinear }) => isLinear)) process.exitCode = 1
