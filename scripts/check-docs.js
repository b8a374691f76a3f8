// Type-checks every ts and tsx block of the manual against the built package, checks the links between its pages,
// and checks that the Chinese pages have the same code as the English ones and link to each other.
import { examplesIn, typeErrors } from './docs/examples.js'
import { brokenLinks } from './docs/links.js'
import { readPages } from './docs/pages.js'
import { linksOutOfChinese, strayBlocks } from './docs/translations.js'

const pages = readPages()
const examples = examplesIn(pages)
const problems = [
  ...pages.flatMap((page) => [...brokenLinks(page), ...strayBlocks(page), ...linksOutOfChinese(page, pages)]),
  ...typeErrors(examples),
]

if (!examples.length) problems.push('No examples were found.')
console.log(
  problems.join('\n') || `${examples.length} examples in ${pages.length} pages compile, and their links hold.`,
)
process.exitCode = problems.length ? 1 : 0
