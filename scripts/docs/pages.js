import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** Each code block of a page. One that opens with a comment such as `// src/auth.ts` is that file. */
function blocksOf(text) {
  return [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    line: text.slice(0, index).split('\n').length,
    file: /^(?:\/\/|<!--) ([\w./-]+\.\w+)(?: -->)?\n/.exec(code)?.[1],
  }))
}

export function readPage(path) {
  const text = readFileSync(path, 'utf8')
  return { path, text, blocks: blocksOf(text) }
}

/** The pages at the root and under docs/, and the README of each app. */
export function readPages() {
  const manual = readdirSync('docs', { recursive: true }).map((name) => join('docs', name))
  const apps = ['playground', 'playground/uni', ...readdirSync('examples').map((name) => `examples/${name}`)]
  const readmes = apps.map((app) => `${app}/README.md`).filter(existsSync)
  return [...readdirSync('.'), ...manual, ...readmes].filter((name) => name.endsWith('.md')).map(readPage)
}

/** The path of the English page that a Chinese one translates, or nothing for an English page. */
export function originalOf(path) {
  return path.includes('zh-CN') ? path.replace(/zh-CN\/|\.zh-CN/, '') : undefined
}
