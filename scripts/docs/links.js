import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const withoutCode = (text) => text.replace(/```[^]*?```/g, '')

const anchorsOf = (path) =>
  [...withoutCode(readFileSync(path, 'utf8')).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )

/** A page's links within the repository. `target` is the file's path from the root. */
export function linksOf(page) {
  return [...withoutCode(page.text).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => {
    const [path, anchor] = link.split('#')
    return { link, anchor, target: path ? join(dirname(page.path), path) : page.path }
  })
}

export function brokenLinks(page) {
  return linksOf(page)
    .filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
    .map(({ link }) => `${page.path}: broken link ${link}`)
}
