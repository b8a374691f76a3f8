export const PEERS = ['axios-auth-refresh', 'axios-jwt', 'alova']

const whole = (value) => Math.round(value).toLocaleString('en')
const times = (value) => `${value.toFixed(2)}×`

// Each kind of figure: how it is shown, and the limit that it must keep, with room for noise. size-limit holds the sizes.
const TIME = { show: ({ ratio, micros }) => `${times(ratio)} (${micros.toFixed(0)} µs)` }
const timeWithin = (limit) => ({ ...TIME, limit: times(limit), holds: ({ ratio }) => ratio <= limit })
const READS = { show: ({ reads }) => `${+reads.toFixed(4)}`, limit: '0', holds: ({ reads }) => reads === 0 }
const SIZE = { show: ({ bytes }) => `${whole(bytes)} B` }
const REFRESHES = { show: ({ refreshes }) => whole(refreshes), limit: '1', holds: ({ refreshes }) => refreshes === 1 }
const QUEUE_TIME = {
  show: ({ timeRatio, ms }) => `${times(timeRatio)} (${whole(ms)} ms)`,
  limit: '12×',
  holds: ({ timeRatio }) => timeRatio <= 12,
}
const QUEUE_HEAP = {
  show: ({ bytes }) => `${(bytes / 1e6).toFixed(1)} MB`,
  limit: '43.5 MB',
  holds: ({ bytes }) => bytes <= 43.5e6,
}
const QUEUE_MEMORY = {
  show: ({ memoryRatio }) => times(memoryRatio),
  limit: '12×',
  holds: ({ memoryRatio }) => memoryRatio <= 12,
}
const HEAP = {
  show: ({ growth }) => `${whole(growth / 1000)} kB`,
  limit: '1 MB',
  holds: ({ growth }) => growth < 1e6,
}

function rowsOf({ plain, intercepted, queue, heap, sizes }) {
  const sizeRow = ({ transport, backend, bytes }, { note = '', peers } = {}) => [
    `Size with ${transport} and \`${backend}\`${note}`,
    SIZE,
    { ...peers, tokenlatch: { bytes } },
  ]
  const variant = (name) => ({ tokenlatch: plain[`tokenlatch ${name}`] })
  const [withAxios, withFetch] = sizes.ours.filter(({ backend }) => backend === 'dualToken')
  const largest = sizes.ours.reduce((a, b) => (b.bytes > a.bytes ? b : a))
  return [
    ['Time per request, against bare axios', timeWithin(1.4), plain],
    ['The same, with an interceptor of the app on both', timeWithin(1.45), intercepted],
    ['The same, with an `envelope` backend', timeWithin(1.5), variant('envelope')],
    ['The same, with `defineBackend`', TIME, variant('described')],
    ['The same, with `slidingToken`', TIME, variant('sliding')],
    ['Time per request, against bare fetch', TIME, variant('fetch')],
    ['Storage reads per request', READS, plain],
    ['The same, with `defineBackend`', READS, variant('described')],
    sizeRow(withAxios, { peers: sizes.peers }),
    sizeRow(withFetch),
    sizeRow(largest, { note: ', the largest pair' }),
    ['10,000 queued requests: refreshes', REFRESHES, queue],
    ['10,000 queued requests: heap', QUEUE_HEAP, queue],
    ['The same, with `defineBackend`', QUEUE_HEAP, { tokenlatch: queue['tokenlatch described'] }],
    ['10,000 queued requests: time, against 1,000', QUEUE_TIME, queue],
    ['10,000 queued requests: heap, against 1,000', QUEUE_MEMORY, queue],
    ['Heap growth over 100,000 requests and 1,000 refreshes', HEAP, heap],
    ['The same, over fetch', HEAP, { tokenlatch: heap['tokenlatch fetch'] }],
  ]
}

/** The results as Markdown, and a line for each figure that is over its limit. */
export function report(results) {
  const rows = rowsOf(results)
  const overLimit = rows
    .filter(([, { holds }, { tokenlatch }]) => holds?.(tokenlatch) === false)
    .map(([label, { show, limit }, { tokenlatch }]) => `${label}: ${show(tokenlatch)}, and the limit is ${limit}`)
  const line = (cells) => `| ${cells.join(' | ')} |`
  const libraries = ['tokenlatch', ...PEERS]
  const markdown = [
    line(['Measure', ...libraries]),
    `|${'---|'.repeat(1 + libraries.length)}`,
    ...rows.map(([label, { show }, figures]) =>
      line([label, ...libraries.map((name) => (figures[name] ? show(figures[name]) : ''))]),
    ),
    '',
    `Bare axios against itself, which shows the noise: ${TIME.show(results.plain.axios)}. ` +
      `For scale, oidc-client-ts is ${SIZE.show(results.sizes.peers['oidc-client-ts'])}.`,
  ].join('\n')
  return { markdown, overLimit }
}
