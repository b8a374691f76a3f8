import { join } from 'node:path'
import ts from 'typescript'
import { entryPoints } from '../../scripts/entry-points.js'

const ROOT = join(import.meta.dirname, '../..')

/** Compiles one file against the package's source. An unused `@ts-expect-error` is an error too. */
export function compile(file) {
  const paths = Object.fromEntries(
    Object.entries(entryPoints).map(([name, source]) => [
      name === 'index' ? 'tokenlatch' : `tokenlatch/${name}`,
      [join(ROOT, source)],
    ]),
  )
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile)
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, jsx: 'react-jsx', paths }, ROOT)
  const program = ts.createProgram([file], options)
  const source = program.getSourceFile(file)
  const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
    ({ start, messageText }) =>
      `${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  )
  return { errors, files: program.getSourceFiles().map(({ fileName }) => fileName) }
}
