import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile } from '../support/compile-types.js'

it('takes the QueryClient of any copy of TanStack Query', () => {
  expect(compile(join(import.meta.dirname, 'types.test-d.ts')).errors).toEqual([])
}, 120_000)
