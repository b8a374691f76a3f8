import { hydrate, MutationCache, MutationObserver, onlineManager } from '@tanstack/query-core'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { deferred } from '../support/fake-time.js'
import { codeOf, eventually, openApp, settle } from './app.js'

async function open(options) {
  const app = await openApp(options)
  function mutation(more) {
    const observer = new MutationObserver(app.client, { mutationFn: app.post, ...more })
    onTestFinished(observer.subscribe(() => {}))
    return observer
  }
  return { ...app, mutation }
}

describe("a former user's mutation", () => {
  it("is not sent from behind another in its scope, and does not hold up the next user's", async () => {
    const { mock, mutation, signInAs, senders } = await open()
    const send = (path) => codeOf(mutation({ scope: { id: 'cart' } }).mutate(path))
    const gate = mock.hold('/first', 'reply')
    const outcomes = Promise.all([send('/first'), send('/second')])
    await gate.arrived
    await signInAs('viewer')
    expect(await outcomes).toEqual(['SESSION_CHANGED', 'SESSION_CHANGED'])
    expect(await send('/third')).toBe('resolved')
    gate.release()
    await settle()
    expect([senders('/first'), senders('/second'), senders('/third')]).toEqual([['admin'], [], ['viewer']])
  })

  it.each([
    ['a user', 'admin', false],
    ['a guest', null, false],
    ['an app that has cleared the cache', 'admin', true],
  ])('is not sent when the network is back, from %s', async (_, user, clears) => {
    const { client, mutation, signInAs, senders } = await open({ user })
    onlineManager.setOnline(false)
    const outcome = codeOf(mutation().mutate('/orders'))
    await settle()
    if (clears) client.clear()
    await signInAs('viewer')
    expect(await outcome).toBe('SESSION_CHANGED')
    onlineManager.setOnline(true)
    await settle()
    expect(senders('/orders')).toEqual([])
  })

  it.each(['admin', null])('is not retried, from %s', async (user) => {
    const { mock, mutation, signInAs, senders } = await open({ user })
    mock.fail('/news', { status: 500 })
    const observer = mutation({ retry: 3, retryDelay: 0 })
    const signingIn = deferred()
    onTestFinished(observer.subscribe(({ failureCount }) => failureCount && signingIn.resolve(signInAs('viewer'))))
    expect(await codeOf(observer.mutate('/news'))).toBe('SESSION_CHANGED')
    await signingIn.promise
    await settle()
    expect(senders('/news')).toHaveLength(1)
  })

  it('is not sent after an async onMutate, whose write is undone', async () => {
    const { client, mutation, observe, signInAs, senders } = await open()
    const [me, other] = [observe('/me'), observe('/other')]
    const confirmed = deferred()
    async function onMutate() {
      await confirmed.promise
      client.setQueryData(['/me'], "admin's draft")
    }
    const outcome = codeOf(mutation({ onMutate }).mutate('/orders'))
    await settle()
    await signInAs('viewer')
    expect(await outcome).toBe('SESSION_CHANGED')
    await eventually(() => [me().data, other().data]).toEqual(['viewer', 'viewer'])
    confirmed.resolve()
    await new Promise((resolve) => setTimeout(resolve))
    expect([me().data, other().data]).toEqual([undefined, 'viewer'])
    await eventually(() => me().data).toBe('viewer')
    expect(senders('/orders')).toEqual([])
  })

  it.each(['resolve', 'reject'])('calls no callback when its late answer comes (%s)', async (how) => {
    const called = vi.fn()
    const callbacks = { onSuccess: called, onError: called, onSettled: called }
    const { mutation, signInAs } = await open({ config: { mutationCache: new MutationCache(callbacks) } })
    const answer = deferred()
    const options = { mutationFn: () => answer.promise, ...callbacks }
    const observer = mutation(options)
    const outcome = codeOf(observer.mutate('order', callbacks))
    await settle()
    // As a render does.
    observer.setOptions({ ...options })
    await signInAs('viewer')
    answer[how]('late')
    await settle()
    expect([await outcome, called.mock.calls]).toEqual(['SESSION_CHANGED', []])
  })

  it('leaves no result or variables', async () => {
    const { client, session, mutation } = await open()
    const observer = mutation()
    expect(await observer.mutate('/orders')).toBe('admin')
    await session.signOut()
    expect(observer.getCurrentResult()).toMatchObject({ status: 'idle', data: undefined, variables: undefined })
    expect(client.getMutationCache().getAll()).toEqual([])
  })

  it('does not hold up resumePausedMutations, if it was restored', async () => {
    const { mock, client, post, signInAs, senders } = await open()
    client.setMutationDefaults(['save'], { mutationFn: post })
    const paused = (variables) => ({
      mutationKey: ['save'],
      scope: { id: 'save' },
      state: { status: 'pending', isPaused: true, variables },
    })
    hydrate(client, { mutations: [paused('/first'), paused('/second')] })
    const gate = mock.hold('/first', 'reply')
    const resuming = client.resumePausedMutations()
    await gate.arrived
    await signInAs('viewer')
    await resuming
    gate.release()
    await settle()
    expect([senders('/first'), senders('/second')]).toEqual([['admin'], []])
  })
})

describe('a mutation that changes the user', () => {
  it('finishes as a login, after a failed one too', async () => {
    const { mutation, signInAs } = await open({ user: null })
    const onSuccess = vi.fn()
    const login = mutation({ mutationFn: async (name) => signInAs(await name), onSuccess })
    expect(await codeOf(login.mutate(Promise.reject(new Error('wrong'))))).toBe('wrong')
    await login.mutate('admin', { onSuccess })
    expect([onSuccess.mock.calls.length, login.getCurrentResult().status]).toEqual([2, 'success'])
  })

  it('finishes as a login that signs in from onSuccess', async () => {
    const { mock, session, mutation } = await open({ user: null })
    const login = mutation({ mutationFn: async () => mock.login(), onSuccess: (reply) => session.signIn(reply) })
    expect([await codeOf(login.mutate()), session.getState().status]).toEqual(['resolved', 'signedIn'])
  })

  it('finishes as a logout', async () => {
    const { session, mutation } = await open()
    const onSuccess = vi.fn()
    await mutation({ mutationFn: () => session.signOut(), onSuccess }).mutate()
    expect(onSuccess).toHaveBeenCalledOnce()
  })

  it("is not retried as the new user, if it was a guest's on its way", async () => {
    const { mutation, signInAs } = await open({ user: null })
    const answer = deferred()
    const mutationFn = vi.fn(() => answer.promise)
    const outcome = codeOf(mutation({ mutationFn, retry: 3, retryDelay: 0 }).mutate())
    await settle()
    await signInAs('admin')
    answer.reject(new Error('offline'))
    expect([await outcome, mutationFn.mock.calls.length]).toEqual(['offline', 1])
  })
})

describe("the present user's mutation", () => {
  it('goes through a refresh and a retry, with its callbacks', async () => {
    const { mock, mutation } = await open()
    mock.expire()
    mock.fail('/orders', { status: 500 })
    const onSuccess = vi.fn()
    await mutation({ retry: 1, retryDelay: 0, onMutate: () => 'context', onSuccess }).mutate('/orders')
    expect(onSuccess.mock.calls[0].slice(0, 3)).toEqual(['admin', '/orders', 'context'])
  })

  it('is not retried after a refusal', async () => {
    const { mutation, senders } = await open({ user: null })
    expect(await codeOf(mutation({ retry: 3, retryDelay: 0 }).mutate('/orders'))).toBe('AUTH_INVALID')
    expect(senders('/orders')).toHaveLength(1)
  })

  it('is left alone once the client is disconnected', async () => {
    const { mutation, disconnect, signInAs } = await open()
    onlineManager.setOnline(false)
    const sending = mutation().mutate('/orders')
    disconnect()
    await signInAs('viewer')
    onlineManager.setOnline(true)
    expect(await sending).toBe('viewer')
  })
})
