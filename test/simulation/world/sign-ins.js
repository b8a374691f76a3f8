// The steps in which the app gives the session tokens, or takes them away.

/** A call that takes effect overrules the exchanges that began before it in its page. */
function overrule({ note }, page, earlier = page.exchanges) {
  for (const call of earlier.filter(({ isOver }) => !isOver)) {
    call.isOver = true
    note('exchangeOver', { page, id: call.id })
  }
}

export function signIn(world, page, { user = 'alice', remember }) {
  overrule(world, page)
  const grant = world.network.logIn(page, user)
  page.track('signIn', () => page.session.signIn(grant, { remember }))
}

export function signOut(world, page) {
  overrule(world, page)
  page.track('signOut', () => page.session.signOut())
}

/** `signIn(promise)`. The promise `gives` a grant, a failure, or a page of HTML. */
export function exchange(world, page, { user = 'alice', takesMs = 0, gives = 'grant' }) {
  const { clock, note, network } = world

  async function reply(call, earlier) {
    await clock.sleep(takesMs, page)
    const isOverruled = call.isOver || page.isDisposed
    note('exchanged', { page, id: call.id, gives, isOverruled })
    overrule(world, page, gives === 'grant' && !isOverruled ? [...earlier, call] : [call])
    if (gives === 'failure') throw new Error('Failed to fetch.')
    return gives === 'html' ? '<html>Accept the terms</html>' : network.logIn(page, user, { isOverruled })
  }

  page.track('exchange', (id) => {
    const [call, earlier] = [{ id }, page.exchanges]
    page.exchanges = [...earlier, call]
    return page.session.signIn(reply(call, earlier))
  })
}

/** The server `gives` an access token, both tokens, or by mistake another user's. */
export function setTokens({ setup, network, server }, page, { gives = 'access' }) {
  // A refresh cookie that a late reply replaces is beyond script, so only a token is ever exchanged.
  const withRefreshToken = gives === 'both' && setup.refresh !== 'none' && !setup.cookie
  async function start(id) {
    const { login } = page.view()
    const reply =
      gives === 'stranger' ? server.logIn('mallory') : network.switchTenant(page, { id, login, withRefreshToken })
    if (reply) await page.session.setTokens(reply)
  }
  page.track('setTokens', start, { gives })
}
