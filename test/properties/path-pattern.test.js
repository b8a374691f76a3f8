import fc from 'fast-check'
import { matchesPath } from 'tokenlatch/access'
import { expect, test } from 'vitest'
import { settings } from './settings.js'
import { textOf } from './text.js'

const PIECES = [
  '/',
  '/',
  'a',
  'b',
  '*',
  '**',
  '?',
  '{',
  '}',
  '{id}',
  '(',
  ')',
  '[',
  ']',
  '\\',
  '+',
  '.',
  '$',
  '^',
  '|',
  '-',
]

test('any pattern and path give true or false', () => {
  // The expression in `{name:regex}` is the app's own code, and a wrong one is an error.
  const patterns = textOf(...PIECES, ':').filter((pattern) => !/{[^]*:[^]*}/.test(pattern))
  fc.assert(
    fc.property(
      patterns,
      textOf(...PIECES),
      (pattern, path) => void expect(matchesPath(pattern, path)).toBeTypeOf('boolean'),
    ),
    settings,
  )
})

test('agrees with a plain regular expression for the same pattern', () => {
  const segmentOf = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 3 })
  const globs = fc.array(fc.oneof(fc.constant('**'), segmentOf('a', '.', '*', '?')), { minLength: 1, maxLength: 4 })
  const sourceOf = (glob) =>
    glob === '**' ? '(/[^/]+)*' : `/${glob.replaceAll('.', '\\.').replaceAll('?', '[^/]').replaceAll('*', '[^/]*')}`
  let matches = 0
  fc.assert(
    fc.property(globs, fc.array(segmentOf('a', '.'), { minLength: 1, maxLength: 4 }), (pattern, segments) => {
      const path = `/${segments.join('/')}`
      const expected = RegExp(`^${pattern.map(sourceOf).join('')}$`).test(path)
      if (expected) matches++
      expect(matchesPath(`/${pattern.join('/')}`, path)).toBe(expected)
    }),
    settings,
  )
  expect(matches).toBeGreaterThan(settings.numRuns / 20)
})
