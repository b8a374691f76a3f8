// Type-checks every ts and tsx block of the manual against the built package, and checks the links between its pages.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import ts from 'typescript'

const pages = [
  ...readdirSync('.'),
  ...readdirSync('docs', { recursive: true }).map((name) => join('docs', name)),
].filter((name) => name.endsWith('.md'))
const problems = []

const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )

function checkLinks(page, text) {
  for (const [, link] of text.replace(/```[^]*?```/g, '').matchAll(/\]\((?!https?:)([^)]+)\)/g)) {
    const [path, anchor] = link.split('#')
    const target = path ? join(dirname(page), path) : page
    if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
      problems.push(`${page}: broken link ${link}`)
  }
}

const options = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  types: ['@dcloudio/types'],
}

// Each block is a module at the package's root, so `tokenlatch` resolves through package.json's `exports`.
const blocks = new Map()
for (const page of pages) {
  const text = readFileSync(page, 'utf8')
  checkLinks(page, text)
  for (const match of text.matchAll(/^```(tsx?)\n([^]*?)^```/gm)) {
    const line = text.slice(0, match.index).split('\n').length
    blocks.set(resolve(`doc-block-${blocks.size}.${match[1]}`), { page, line, code: match[2] })
  }
}

const host = ts.createCompilerHost(options)
const { readFile, fileExists } = host
host.readFile = (name) => blocks.get(name)?.code ?? readFile(name)
host.fileExists = (name) => blocks.has(name) || fileExists(name)

for (const { file, start, messageText } of ts.getPreEmitDiagnostics(
  ts.createProgram([...blocks.keys()], options, host),
)) {
  const block = blocks.get(file?.fileName)
  const place = block
    ? `${block.page}:${block.line + 1 + file.getLineAndCharacterOfPosition(start).line}`
    : file?.fileName
  problems.push(`${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`)
}

if (!blocks.size) problems.push('No examples were found.')
console.log(problems.join('\n') || `${blocks.size} examples in ${pages.length} pages compile, and their links hold.`)
process.exitCode = problems.length ? 1 : 0
