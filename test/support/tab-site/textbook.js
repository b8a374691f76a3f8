/** The usual advice, as a control for the tests: take one lock, read storage again, refresh if nobody has, let go. */
export function textbookClient(apiUrl, storage, tabs) {
  const read = () => JSON.parse(storage.getItem('tokenlatch'))
  const send = async (path, init) => (await fetch(apiUrl + path, init)).json()
  const get = (path, { accessToken }) => send(path, { headers: { authentication: accessToken } })

  async function obtain(path, body) {
    const { data } = await send(path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    })
    if (data) storage.setItem('tokenlatch', JSON.stringify(data))
  }

  async function withLock(work) {
    if (navigator.locks) return navigator.locks.request('refresh', work)
    let free
    while (!(free = await tabs.tryLock('refresh', 40_000)));
    return work().finally(free)
  }

  return {
    signIn: (username) => obtain('/user/user/login', { username, password: username }),
    async call(path) {
      const used = read()
      let body = await get(path, used)
      if (!body.data) {
        await withLock(async () => {
          const { accessToken, refreshToken } = read()
          if (accessToken === used.accessToken)
            await obtain(`/user/user/refresh-token?${new URLSearchParams({ refreshToken })}`)
        })
        body = await get(path, read())
      }
      return body.data?.user.username ?? body.error
    },
  }
}
