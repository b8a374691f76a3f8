import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile } from '../support/compile-types.js'

it('infers the User type, and refuses misuse', () => {
  expect(compile(join(import.meta.dirname, 'types.test-d.tsx')).errors).toEqual([])
}, 120_000)
