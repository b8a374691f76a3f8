import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { can } from 'tokenlatch/access'
import { describe, expect, it } from 'vitest'

const { REFERENCE_DATA } = process.env
const grants = (pattern, wanted) => can({ permissions: [pattern] }, wanted)

describe('wildcards', () => {
  it.each([
    ['*', ['', 'a.b:c'], []],
    ['order.*', ['order.', 'order.pay.later', 'order.*'], ['order', 'Order.pay', 'reorder.pay', 'orderXpay']],
    ['order.pay', ['order.pay'], ['order.*', '*', 'order.payment']],
    ['crm:*:read', ['crm::read', 'crm:a:b:read', 'crm:\n:read'], ['crm:read']],
    ['x*x', ['xx'], ['x']],
    ['(a|b)?*', ['(a|b)?c'], ['a', 'ac']],
  ])('reads a granted %j', (pattern, allowed, others) => {
    expect([...allowed, ...others].filter((wanted) => grants(pattern, wanted))).toEqual(allowed)
  })

  it.skipIf(!REFERENCE_DATA)('agrees with the answers recorded from Sa-Token', () => {
    const rows = JSON.parse(readFileSync(join(REFERENCE_DATA, 'permission-wildcards.json'), 'utf8'))
    expect(rows.length).toBeGreaterThan(0)
    expect(rows.filter((row) => grants(row.pattern, row.value) !== row.matches)).toEqual([])
    expect(rows.filter((row) => can({ roles: [row.pattern] }, { roles: [row.value] }) !== row.matches)).toEqual([])
  })

  it('agrees with a backtracking expression on small inputs', () => {
    const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 })
    fc.assert(
      fc.property(text('a', 'b', '*'), text('a', 'b'), (pattern, wanted) => {
        expect(grants(pattern, wanted)).toBe(RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(wanted))
      }),
      { seed: 7, numRuns: 3000 },
    )
  })

  it('finishes on a pattern that would take a backtracking matcher years', () => {
    expect(grants(`${'*a'.repeat(200)}*b*`, 'a'.repeat(50_000))).toBe(false)
  })
})

describe('requirements', () => {
  const profile = { roles: ['editor', 'team-*'], permissions: ['read', 'write'] }

  it.each([
    [{}, true],
    [{ permissions: [] }, true],
    [{ roles: [] }, true],
    [{ permissions: [], mode: 'or' }, true],
    [{ permissions: ['read', 'write'] }, true],
    [{ permissions: ['read', 'erase'] }, false],
    [{ permissions: ['read', 'erase'], mode: 'or' }, true],
    [{ permissions: ['erase', 'ban'], mode: 'or' }, false],
    [{ roles: ['editor', 'team-red'] }, true],
    [{ roles: ['editor', 'admin'] }, false],
    [{ roles: ['editor', 'admin'], mode: 'or' }, true],
    [{ roles: ['admin'], permissions: ['read'], mode: 'or' }, false],
    [{ roles: ['read'] }, false],
    [{ permissions: ['read'], orRole: 'admin' }, true],
    [{ permissions: ['erase'], orRole: 'editor' }, true],
    [{ permissions: ['erase'], orRole: ['admin', 'editor'] }, true],
    [{ permissions: ['erase'], orRole: 'admin, editor' }, false],
    [{ permissions: ['erase'], orRole: 'team-red, editor' }, true],
    [{ permissions: ['erase'], orRole: ['', ' , '] }, false],
    [{ roles: ['admin'], permissions: ['erase'], orRole: 'editor' }, false],
    [{ orRole: 'admin' }, false],
    [{ orRole: 'editor' }, true],
    [{ roles: ['editor'], orRole: 'admin' }, true],
  ])('%j gives %s', (requirement, expected) => {
    expect(can(profile, requirement)).toBe(expected)
  })

  it('takes missing lists and null entries as nothing granted', () => {
    expect([{}, { permissions: null }, { permissions: [null, 7] }].map((odd) => can(odd, 'read'))).toEqual([
      false,
      false,
      false,
    ])
  })

  it.each([
    [undefined, 'must be an object'],
    [7, 'permissions, roles, mode, orRole'],
    [[], 'A list is no requirement'],
    [['read'], "add mode: 'or' for any"],
    [{ permission: ['read'] }, 'has no "permission"'],
    [{ permissions: 'read' }, '"permissions" must be an array'],
    [{ roles: [undefined] }, '"roles" must be an array'],
    [{ orRole: 1 }, '"orRole" must be'],
    [{ roles: ['a'], mode: 'OR' }, '"mode" must be'],
  ])('throws on %j', (requirement, message) => {
    expect(() => can(profile, requirement)).toThrow(message)
  })

  it('throws on a wrong profile', () => {
    expect(() => can(undefined, 'read')).toThrow('takes a profile first')
    expect(() => can({ permissions: 'read,write' }, 'read')).toThrow('must be an array')
  })
})
