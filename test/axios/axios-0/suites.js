import { beforeEach, describe } from 'vitest'

const SUITES = import.meta.glob(['../*.test.js', '../../transports/*.test.js'])

/** What axios itself lacks: the last minor version that does, and the names of the tests that need it. */
const MISSING = [
  [
    'adapters by name',
    28,
    /\["xhr","fetch"\]|an unknown name|fetch adapter|env\.fetch|takes no token from a global fetch/,
  ],
  ['settings under symbols', 28, /names or symbols/],
  ['Blob and FormData in Node', 28, /replays (a Blob|FormData)|http adapter sends FormData/],
  ['headers of false', 28, /the header turned off/],
  ['an abort once a stream is handed over', 28, /a Node stream emits on abort/],
  ['what axios-cache-interceptor needs', 28, /axios-cache-interceptor/],
  ["beforeRedirect's second argument", 28, /beforeRedirect runs/],
  ["a config on an abort's error", 27, /a wait that was aborted/],
  ['transforms that are told their config', 21, /a new config with another adapter/],
  ['signals', 21, /a signal with|an abort on the wire/],
  ["a cancel token's listeners", 21, /cancelToken .* keeps no listener/],
  ['strict JSON parsing', 21, /JSON that does not parse/],
  ['requests that start at the call', 21, /http adapter sends .* at the call/],
]

/** Every suite of the axios transport. The file that calls this has put axios 0.`minor` in the place of 'axios'. */
export function describeTransport(minor) {
  beforeEach(({ task, skip }) => {
    const name = task.fullTestName.replaceAll(' > ', ' ')
    const [feature] = MISSING.find(([, until, tests]) => minor <= until && tests.test(name)) ?? []
    if (feature) skip(`axios 0.${minor} lacks ${feature}`)
  })
  for (const [file, load] of Object.entries(SUITES)) describe(file, load)
}
