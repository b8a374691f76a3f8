// The example's server: the mock, on loopback. Its address goes to .env.local, where the compiler finds it.
import { writeFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { importServeMock } from '../../test/support/uni-serve.js'
import { mockOptions } from './mock-options.mjs'

const CONTROLS = ['expire', 'revoke', 'kick']

const serveMock = await importServeMock()
const onRequest = ({ method, path, outcome }) => console.log(method, path, outcome)
const { mock, apiUrl } = await serveMock({ ...mockOptions, onRequest })
writeFileSync(new URL('.env.local', import.meta.url), `VITE_API_URL=${apiUrl}\n`)

console.log(`Serving ${apiUrl}. Type one of: ${CONTROLS.join(', ')}.`)
for await (const line of createInterface({ input: process.stdin })) {
  if (CONTROLS.includes(line)) mock[line]()
  else console.log(`Type one of: ${CONTROLS.join(', ')}.`)
}
