import fc from 'fast-check'
import { createSession, memoryStorage } from 'tokenlatch'
import { encryptedStorage } from 'tokenlatch/encrypted'
import { describe, expect, it, onTestFinished } from 'vitest'

const secret = 'a long random string'
const PLAIN = '{"v":1,"id":"1-a","gen":1,"accessToken":"the-token"}'

function start(storage) {
  const session = createSession({ platform: { storage }, apiUrl: 'https://api.example.com' })
  onTestFinished(() => session.dispose())
  return session
}

function sealed(text = PLAIN) {
  const inner = memoryStorage()
  const storage = encryptedStorage(inner, { secret })
  storage.setItem('tokenlatch', text)
  return { inner, storage, stored: inner.getItem('tokenlatch') }
}

describe('encryptedStorage', () => {
  it('gives back any text at once, and stores only characters that need no escaping', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary', maxLength: 80 }), (text) => {
        const { storage, stored } = sealed(text)
        expect([storage.getItem('tokenlatch'), stored]).toEqual([text, expect.stringMatching(/^tle1\.[\w-]+$/)])
      }),
      { seed: 1 },
    )
    const large = '张x'.repeat(20_000)
    expect(sealed(large).storage.getItem('tokenlatch') === large).toBe(true)
  })

  it('opens as signed out with a wrong secret, and leaves the record for the right one', () => {
    const { inner, storage, stored } = sealed()
    expect(start(encryptedStorage(inner, { secret: `${secret}!` })).getState().status).toBe('signedOut')
    expect(inner.getItem('tokenlatch')).toBe(stored)
    expect(start(storage).getState().status).toBe('signedIn')
  })

  it('reads nothing after any change to any character, or a cut, and does not write over it', () => {
    const { inner, storage, stored } = sealed()
    const characters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_{=.+/ é']
    const changed = [...stored].flatMap((_, at) => [
      stored.slice(0, at),
      ...characters.map((character) => stored.slice(0, at) + character + stored.slice(at + 1)),
    ])
    const accepted = [...changed, `${stored}A`, `${stored}=`].filter((text) => {
      inner.setItem('tokenlatch', text)
      return text !== stored && (storage.getItem('tokenlatch') !== null || inner.getItem('tokenlatch') !== text)
    })
    expect(accepted).toEqual([])
  })

  it('does not open a value that was moved to another key', () => {
    const { inner, storage, stored } = sealed()
    inner.setItem('other', stored)
    expect(storage.getItem('other')).toBe(null)
  })

  it('adopts a plain record, and encrypts it at launch', async () => {
    const { inner, storage, stored } = sealed()
    inner.setItem('tokenlatch', PLAIN)
    const session = start(storage)
    expect([session.getState().status, inner.getItem('tokenlatch')]).toEqual(['signedIn', stored])
    expect(await session.getToken()).toBe('the-token')
  })

  it.each([
    [
      'throws',
      () => {
        throw new Error('Full')
      },
    ],
    ['rejects', () => Promise.reject(new Error('Full'))],
  ])('keeps the user of a plain record when the write that would encrypt it %s', async (_, setItem) => {
    expect(
      await start(encryptedStorage({ getItem: () => PLAIN, setItem, removeItem() {} }, { secret })).getToken(),
    ).toBe('the-token')
  })

  it('never lets a slow adoption land on top of a sign-out', async () => {
    const inner = memoryStorage()
    inner.setItem('tokenlatch', PLAIN)
    let finishWrite
    const gate = new Promise((resolve) => (finishWrite = resolve))
    const slow = { ...inner, setItem: (key, value) => gate.then(() => inner.setItem(key, value)) }
    const signingOut = start(encryptedStorage(slow, { secret })).signOut()
    await new Promise(setImmediate)
    finishWrite()
    await Promise.all([signingOut, gate])
    expect(inner.getItem('tokenlatch')).toBe(null)
  })

  it.each([
    [undefined, { secret }, /needs a storage/],
    [memoryStorage, { secret }, /needs a storage/],
    [memoryStorage(), undefined, /needs \{ secret \}/],
    [memoryStorage(), secret, /needs \{ secret \}/],
    [memoryStorage(), { secret: '' }, /needs \{ secret \}/],
    [memoryStorage(), { secret: 1234 }, /needs \{ secret \}/],
  ])('refuses wrong arguments, case %#', (inner, options, message) => {
    expect(() => encryptedStorage(inner, options)).toThrow(message)
  })
})
