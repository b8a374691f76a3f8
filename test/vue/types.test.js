import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compile } from '../support/compile-types.js'

it("infers the User type, takes vue-router's Router, and refuses misuse", () => {
  expect(compile(join(import.meta.dirname, 'types.test-d.ts')).errors).toEqual([])
}, 120_000)

it("compiles without vue-router's types", () => {
  const { errors, files } = compile(join(import.meta.dirname, 'no-router.test-d.ts'))
  expect([errors, files.filter((file) => file.includes('node_modules/vue-router'))]).toEqual([[], []])
}, 120_000)
