import { originalOf, readPage } from './pages.js'

const withoutComments = (code) =>
  code
    .replace(/<!--[^]*?-->|\/\*\*? [^]*?\*\/|(^|\s)(\/\/|#) .*/gm, '')
    .replace(/\s+/g, ' ')
    .trim()

/** A Chinese page has the code blocks of its English one, in the same order. Only their comments are translated. */
export function strayBlocks(page) {
  const path = originalOf(page.path)
  if (!path) return []
  const { blocks } = readPage(path)
  if (blocks.length !== page.blocks.length)
    return [`${page.path}: has ${page.blocks.length} code blocks, and ${path} has ${blocks.length}`]
  const isSame = (one, other) => one.file === other.file && withoutComments(one.code) === withoutComments(other.code)
  return page.blocks.flatMap((block, place) =>
    isSame(block, blocks[place]) ? [] : `${page.path}:${block.line}: differs from ${path}:${blocks[place].line}`,
  )
}
