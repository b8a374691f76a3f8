import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { matchesPath } from 'tokenlatch/access'
import { describe, expect, it } from 'vitest'

const { REFERENCE_DATA } = process.env

describe('matchesPath', () => {
  it.each([
    ['/cart/**', ['/cart', '/cart/', '/cart/x/y/', '//cart'], ['/carts', '/Cart', '/v1/cart', 'cart']],
    ['/cart/*', ['/cart/', '/cart/7'], ['/cart', '/cart/7/', '/cart/7/8']],
    ['/cart/**/*', ['/cart/7', '/cart/7/8'], ['/cart/', '/cart']],
    ['/cart/', ['/cart/'], ['/cart']],
    [
      '/auth/token',
      ['/auth/token', '/auth//token'],
      ['/auth/token/', '/auth/token?a', '/auth/%74oken', '/auth/x/../token'],
    ],
    ['/**/a/b/**/c', ['/a/b/c', '/a/a/b/x/c'], ['/a/x/b/c', '/a/b/c/']],
    ['/v?/*.min.*', ['/v1/app.min.js', '/v2/.min.'], ['/v/app.min.js', '/v1/appxminxjs']],
    ['/img**', ['/img', '/imgs'], ['/img/a']],
    ['/{name}-{size}', ['/a-b', '/a-b-c'], ['/ab']],
    ['/{year:\\d{4}}/{kind:a|b}x', ['/2024/ax', '/2024/bx'], ['/202/ax', '/20245/ax', '/2024/a']],
    ['/*{id:\\d+}*1', ['/11', '/x123x1'], ['/1', '/xx1']],
    ['/{id:[a-c]*}', ['/abc'], ['/abd']],
    ['/a+(b)|[c]^$.\\{', ['/a+(b)|[c]^$.\\{'], ['/aab', '/c']],
    ['/用户/?', ['/用户/甲'], ['/用户/甲乙']],
    ['', [''], ['/', 'a']],
  ])('reads %j', (pattern, matching, others) => {
    expect([...matching, ...others].filter((path) => matchesPath(pattern, path))).toEqual(matching)
  })

  it.skipIf(!REFERENCE_DATA)('agrees with the answers recorded from Spring', () => {
    const rows = JSON.parse(readFileSync(join(REFERENCE_DATA, 'path-patterns.json'), 'utf8'))
    expect(rows.length).toBeGreaterThan(0)
    expect(rows.filter((row) => matchesPath(row.pattern, row.value) !== row.matches)).toEqual([])
  })

  it('agrees with a backtracking expression on small inputs', () => {
    const SOURCES = {
      a: 'a',
      1: '1',
      '?': '[^/]',
      '*': '[^/]*',
      '{x}': '[^/]*',
      '{n:\\d+}': '\\d+',
      '{e:a1|a}': '(a1|a)',
    }
    const segment = fc.array(fc.constantFrom(...Object.keys(SOURCES)), { minLength: 1, maxLength: 4 })
    const globs = fc.array(fc.oneof(segment, fc.constant(['**'])), { minLength: 1, maxLength: 4 })
    const names = fc.array(fc.string({ unit: fc.constantFrom('a', '1'), minLength: 1, maxLength: 5 }), {
      minLength: 1,
      maxLength: 4,
    })
    fc.assert(
      fc.property(globs, names, (parts, segments) => {
        const source = parts.map((part) =>
          part.join('') === '**' ? '(/[^/]+)*' : `/${part.map((token) => SOURCES[token]).join('')}`,
        )
        const path = `/${segments.join('/')}`
        expect(matchesPath(`/${parts.map((part) => part.join('')).join('/')}`, path)).toBe(
          RegExp(`^${source.join('')}$`).test(path),
        )
      }),
      { seed: 7, numRuns: 5000 },
    )
  })

  // A backtracking matcher would need years for each of these. The leading `b` gets past the quick look for literals.
  it.each([
    ['stars', `/${'*a'.repeat(60)}*b`, `/b${'a'.repeat(5000)}`],
    ['variables', `/${'{x}a'.repeat(60)}b`, `/b${'a'.repeat(5000)}`],
    ['double stars', `${'/**/a'.repeat(60)}/**/b`, `/b${'/a'.repeat(2000)}`],
    ['stars beside expressions', `/${'*{id:\\d+}'.repeat(60)}*b`, `/b${'1'.repeat(2000)}`],
  ])('finishes on a pattern full of %s', (_, pattern, path) => {
    expect(matchesPath(pattern, path)).toBe(false)
    expect(matchesPath(pattern, path + (pattern.includes('**') ? '/b' : 'b'))).toBe(true)
  })

  it('names a wrong argument', () => {
    expect(() => matchesPath('/a')).toThrow('two strings')
    expect(() => matchesPath('/{id:(}', '/a')).toThrow('Invalid regular expression')
  })
})
