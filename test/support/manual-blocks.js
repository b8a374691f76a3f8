import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The first code block in one of these languages under a heading of the manual. */
export function blockOf(page, heading, language = 'tsx?') {
  const text = readFileSync(join(import.meta.dirname, '../../docs', page), 'utf8')
  const section = text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`))
  const block = section && RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'm').exec(section)
  if (!block) throw new Error(`docs/${page} has no ${language} block under "${heading}".`)
  return block[1]
}
