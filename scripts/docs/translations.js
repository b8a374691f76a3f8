import { linksOf } from './links.js'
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

/** A Chinese page leads to no English page that has a translation, other than its own. */
export function linksOutOfChinese(page, pages) {
  const original = originalOf(page.path)
  if (!original) return []
  const translated = pages.map(({ path }) => originalOf(path))
  return linksOf(page)
    .filter(({ target }) => target !== original && translated.includes(target))
    .map(({ link }) => `${page.path}: ${link} has a Chinese page`)
}
