import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile } from '../support/compile-types.js'

it('fits both routers, narrows by status, and refuses names that Register lacks', () => {
  expect(compile(join(import.meta.dirname, 'types.test-d.tsx')).errors).toEqual([])
}, 120_000)
