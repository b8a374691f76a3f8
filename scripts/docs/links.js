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

export function brokenLinks(page) {
  const links = [...withoutCode(page.text).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link)
  return links
    .filter((link) => {
      const [path, anchor] = link.split('#')
      const target = path ? join(dirname(page.path), path) : page.path
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
    })
    .map((link) => `${page.path}: broken link ${link}`)
}
