import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

// The manual's first example is itself a test file. It runs from inside the project, so that its imports resolve.
const [, example] = /```ts\n([^]*?)```/.exec(readFileSync(new URL('../../docs/testing.md', import.meta.url), 'utf8'))
const folder = mkdtempSync(fileURLToPath(new URL('.example-', import.meta.url)))
try {
  writeFileSync(join(folder, 'example.ts'), example)
  await import(join(folder, 'example.ts'))
} finally {
  rmSync(folder, { recursive: true })
}
