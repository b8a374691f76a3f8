export const PEERS = ['axios-auth-refresh', 'axios-jwt', 'alova']

const whole = (value) => Math.round(value).toLocaleString('en')
const times = (value) => `${value.toFixed(2)}×`

/** Each kind of figure: how it is shown, its Must in words, and the test of that Must. */
const TIME = { show: ({ ratio, micros }) => `${times(ratio)} (${micros.toFixed(0)} µs)`, must: '' }
const timeWithin = (limit) => ({ ...TIME, must: times(limit), holds: ({ ratio }) => ratio <= limit })
const READS = { show: ({ reads }) => `${+reads.toFixed(4)}`, must: '0', holds: ({ reads }) => reads === 0 }
const SIZE = { show: ({ bytes }) => `${whole(bytes)} B`, must: '' }
const MAIN_SIZE = { ...SIZE, must: '17,500 B', holds: ({ bytes }) => bytes <= 17_500 }
const REFRESHES = { show: ({ refreshes }) => whole(refreshes), must: '1', holds: ({ refreshes }) => refreshes === 1 }
const QUEUE_TIME = {
  show: ({ timeRatio, ms }) => `${times(timeRatio)} (${whole(ms)} ms)`,
  must: '12×',
  holds: ({ timeRatio }) => timeRatio <= 12,
}
const QUEUE_HEAP = {
  show: ({ bytes }) => `${(bytes / 1e6).toFixed(1)} MB`,
  must: '40 MB',
  holds: ({ bytes }) => bytes <= 40e6,
}
const QUEUE_MEMORY = {
  show: ({ memoryRatio }) => times(memoryRatio),
  must: '12×',
  holds: ({ memoryRatio }) => memoryRatio <= 12,
}
const HEAP = {
  show: ({ growth }) => `${whole(growth / 1000)} kB`,
  must: 'under 1 MB',
  holds: ({ growth }) => growth < 1e6,
}

function rowsOf({ plain, intercepted, queue, heap, sizes }) {
  const sizeRow = ({ transport, backend, bytes }, { note = '', kind = SIZE, peers } = {}) => [
    `Size with ${transport} and \`${backend}\`${note}`,
    kind,
    { ...peers, tokenlatch: { bytes } },
  ]
  const variant = (name) => ({ tokenlatch: plain[`tokenlatch ${name}`] })
  const [withAxios, withFetch] = sizes.ours.filter(({ backend }) => backend === 'dualToken')
  const largest = sizes.ours.reduce((a, b) => (b.bytes > a.bytes ? b : a))
  return [
    ['Time per request, against bare axios', timeWithin(1.15), plain],
    ['The same, with an interceptor of the app on both', timeWithin(1.3), intercepted],
    ['The same, with an `envelope` backend', timeWithin(1.3), variant('envelope')],
    ['The same, with `defineBackend`', TIME, variant('described')],
    ['The same, with `slidingToken`', TIME, variant('sliding')],
    ['Time per request, against bare fetch', TIME, variant('fetch')],
    ['Storage reads per request', READS, plain],
    sizeRow(withAxios, { kind: MAIN_SIZE, peers: sizes.peers }),
    sizeRow(withFetch),
    sizeRow(largest, { note: ', the largest pair' }),
    ['10,000 queued requests: refreshes', REFRESHES, queue],
    ['10,000 queued requests: heap', QUEUE_HEAP, queue],
    ['10,000 queued requests: time, against 1,000', QUEUE_TIME, queue],
    ['10,000 queued requests: heap, against 1,000', QUEUE_MEMORY, queue],
    ['Heap growth over 100,000 requests and 1,000 refreshes', HEAP, heap],
    ['The same, over fetch', HEAP, { tokenlatch: heap['tokenlatch fetch'] }],
  ]
}

/** The results as Markdown, and the rows whose Must is missed. */
export function report(results) {
  const rows = rowsOf(results)
  const missed = rows.filter(([, kind, { tokenlatch }]) => kind.holds?.(tokenlatch) === false).map(([label]) => label)
  const line = (cells) => `| ${cells.join(' | ')} |`
  const markdown = [
    line(['Measure', 'Must', 'tokenlatch', ...PEERS]),
    `|${'---|'.repeat(3 + PEERS.length)}`,
    ...rows.map(([label, { show, must }, figures]) =>
      line([
        label,
        must,
        show(figures.tokenlatch) + (missed.includes(label) ? ' **missed**' : ''),
        ...PEERS.map((name) => (figures[name] ? show(figures[name]) : '')),
      ]),
    ),
    '',
    `Bare axios against itself, which shows the noise: ${TIME.show(results.plain.axios)}. ` +
      `For scale, oidc-client-ts is ${SIZE.show(results.sizes.peers['oidc-client-ts'])}.`,
  ].join('\n')
  return { markdown, missed }
}
