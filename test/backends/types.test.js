import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile } from '../support/compile-types.js'

it("leaves the user's type to the app", () => {
  expect(compile(join(import.meta.dirname, 'user-type.ts')).errors).toEqual([])
}, 120_000)
