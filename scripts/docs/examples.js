import { basename, resolve } from 'node:path'
import ts from 'typescript'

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

const VUE_FILE = {
  id: resolve('doc-block-vue.ts'),
  code: `import { defineComponent } from 'vue'\nexport default defineComponent({})`,
}

const stemOf = (path) => basename(path).replace(/\.tsx?$/, '')

/** The page whose app this one adds to. */
const startingPageOf = (path) => (/^(uni|mini)-/.test(basename(path)) ? 'docs/uni-app.md' : 'docs/getting-started.md')

/** Each block is a module at the package's root, so `tokenlatch` resolves through package.json's `exports`. */
export function examplesIn(pages) {
  return pages
    .flatMap(({ path, blocks }) => blocks.map((block) => ({ ...block, page: path })))
    .filter(({ language }) => language === 'ts' || language === 'tsx')
    .map((block, place) => ({ ...block, id: resolve(`doc-block-${place}.${block.language}`) }))
}

/** The blocks of existing-app.md are laid over an app, and import those of its files that they leave as they are. */
function unportedFile({ page }, specifier) {
  if (basename(page) === 'existing-app.md') return { id: resolve('test/existing-app/old-app/src', `${specifier}.ts`) }
}

/** `./auth` is the block named `auth.ts` on the same page, the last one above if any, or else in the getting-started app. */
function importedBy(importer, specifier, examples) {
  const named = examples.filter(({ file }) => file && stemOf(file) === stemOf(specifier))
  const onPage = named.filter(({ page }) => page === importer.page)
  return (
    onPage.findLast(({ line }) => line < importer.line) ??
    onPage[0] ??
    unportedFile(importer, specifier) ??
    named.find(({ page }) => page === startingPageOf(importer.page))
  )
}

export function typeErrors(examples) {
  const byId = new Map([VUE_FILE, ...examples].map((example) => [example.id, example]))
  const host = ts.createCompilerHost(options)
  const { readFile, fileExists } = host
  host.readFile = (name) => byId.get(name)?.code ?? readFile(name)
  host.fileExists = (name) => byId.has(name) || fileExists(name)
  host.resolveModuleNameLiterals = (literals, from) =>
    literals.map(({ text }) => {
      if (text.endsWith('.vue')) return { resolvedModule: { resolvedFileName: VUE_FILE.id, extension: '.ts' } }
      if (!byId.has(from) || !/^(\.|@\/)/.test(text)) return ts.resolveModuleName(text, from, options, host)
      const id = importedBy(byId.get(from), text, examples)?.id
      return { resolvedModule: id && { resolvedFileName: id, extension: id.slice(id.lastIndexOf('.')) } }
    })

  const program = ts.createProgram([...byId.keys()], options, host)
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const example = byId.get(file?.fileName)
    const place = example
      ? `${example.page}:${example.line + 1 + file.getLineAndCharacterOfPosition(start).line}`
      : file?.fileName
    return `${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`
  })
}
