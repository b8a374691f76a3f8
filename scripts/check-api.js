// Compares the built package's public types with the committed snapshot. `--update` rewrites the snapshot.
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import ts from 'typescript'
import { entryPoints } from './entry-points.js'

const SNAPSHOT = 'test/public-api.txt'

const files = readdirSync('dist')
  .filter((name) => name.endsWith('.d.ts'))
  .map((name) => `dist/${name}`)
const program = ts.createProgram(files, {
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
})
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true })

const exported = Object.keys(entryPoints).map((name) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(`dist/${name}.d.ts`))
  return `${name}: ${checker
    .getExportsOfModule(module)
    .map((symbol) => symbol.name)
    .sort()
    .join(', ')}`
})

// The bundler keeps only declarations that an export reaches. Sorting hides which chunk it put them in.
const declarations = files
  .map((file) => program.getSourceFile(file))
  .flatMap((source) =>
    source.statements
      .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
      .map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, source))
      // The formatter puts a comma at the end of a list that it wraps, which changes no type.
      .map((text) => text.replaceAll(', }', ' }')),
  )

const current = `${exported.join('\n')}\n\n${declarations.sort().join('\n\n')}\n`

if (process.argv.includes('--update')) writeFileSync(SNAPSHOT, current)
else if (current === readFileSync(SNAPSHOT, 'utf8')) console.log(`The public types match ${SNAPSHOT}.`)
else {
  console.error(spawnSync('diff', ['-u', SNAPSHOT, '-'], { input: current, encoding: 'utf8' }).stdout)
  console.error('The public types have changed. If no existing program breaks, run: npm run check:api -- --update')
  process.exitCode = 1
}
