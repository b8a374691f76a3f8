import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, it } from 'vitest'

it("takes every option of uni's own types, and gives its tasks and results", { timeout: 180_000 }, () => {
  const file = fileURLToPath(new URL('shapes.ts', import.meta.url))
  const settings = {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: 'es2020',
    module: 'esnext',
    moduleResolution: 'bundler',
  }
  const program = ts.createProgram([file], ts.convertCompilerOptionsFromJson(settings, '.').options)
  const problems = ts.getPreEmitDiagnostics(program, program.getSourceFile(file))
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([])
})
