import fc from 'fast-check'

const oneOf = (...values) => fc.constantFrom(...values)
const joined = (...parts) => fc.tuple(...parts).map((strings) => strings.join(''))

const SCHEMES = [
  'https://',
  'https://',
  'https://',
  'HTTPS://',
  'http://',
  '//',
  '',
  '',
  '/',
  'https:',
  'https:/',
  'https:///',
  'https:\\\\',
  '\\\\',
  '/\\',
  '\\/',
  '///',
  ' //',
  '\t//',
  '/\t/',
  '/\n/',
  'ht\ttps://',
  'javascript:',
  'java\nscript://',
  'data:',
  'blob:https://',
  'wss://',
]
const AFTER_HOST = [
  '',
  '',
  '',
  '',
  '',
  ':443',
  ':0443',
  ':',
  ':80',
  ':8443',
  ':65979',
  '.',
  '.evil.example',
  '@evil.example',
  ':443@evil.example',
  '\\@evil.example',
  '#@evil.example',
  '?@evil.example',
  '%2f@evil.example',
  '\t.evil.example',
  '。evil.example',
  ' ',
  '%00',
]
const SEGMENTS = [
  'v1',
  'v1',
  'v1',
  'V1',
  'v1x',
  'v%31',
  'orders',
  '',
  '.',
  '..',
  '..',
  '%2e',
  '%2E%2e',
  '.%2e',
  '%2e.',
  '...',
  '.. ',
  '.\t.',
  '..;',
  '..%2f',
  '%5c..',
  ' ',
  'é',
  '\u00a0',
  'evil.example',
  '@',
  'a:b',
]
const NOISE = [
  '\t',
  '\n',
  '\r',
  '\0',
  '\x1f',
  ' ',
  '\\',
  '/',
  '.',
  '@',
  ':',
  '#',
  '?',
  '%',
  '\u00ad',
  '\u2028',
  '\ufeff',
  '\u212a',
  '\u017f',
  '／',
]

/** URLs built around `hosts` from the pieces that parsers disagree on, with a stray character here and there. */
export function hostileUrls(...hosts) {
  const host = oneOf(
    ...hosts,
    ...hosts.map((name) => name.toUpperCase()),
    '',
    'evil.example',
    `evil.example@${hosts[0]}`,
    `evil${hosts[0]}`,
  )
  const path = fc
    .array(joined(oneOf('/', '/', '/', '\\'), oneOf(...SEGMENTS)), { maxLength: 5 })
    .map((parts) => parts.join(''))
  const root = oneOf('', '/v1')
  const url = joined(
    fc.oneof(
      joined(oneOf(...SCHEMES), host, oneOf(...AFTER_HOST), root),
      joined(oneOf(`https://${hosts[0]}`, '', '.', '..'), root),
    ),
    path,
    oneOf('', '', ' ', '?a=/../v1', '#/../v1', '?', ' #'),
  )
  const noise = fc.option(fc.tuple(fc.nat(), oneOf(...NOISE)), { freq: 2 })
  return fc.tuple(url, noise).map(([text, stray]) => {
    if (!stray) return text
    const at = stray[0] % (text.length + 1)
    return text.slice(0, at) + stray[1] + text.slice(at)
  })
}

/** A path and query such as apps use every day. */
export const ordinaryPaths = joined(
  fc.array(fc.stringMatching(/^\/[\w~-][\w.~@:,=+-]{0,8}$/), { maxLength: 4 }).map((parts) => parts.join('')),
  oneOf('', '/', '/%E4%B8%AD', '/订单', '/a b'),
  oneOf('', '?page=2&q=a+b', '?next=https://other.example/../x', '#top', '?q=%25#/route?a=1'),
)

/** Where a browser would send it. Undefined if nowhere. */
export const resolve = (url, base) => (URL.canParse(url, base) ? new URL(url, base) : undefined)
