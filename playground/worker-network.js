// Goes in front of the refresh worker, whose `fetch` could not reach a mock that lives in the page. The page that asked
// for the call serves it, and the reply then travels here, where a reload cannot stop it.
{
  const REPLY_LATENCY_MS = 450
  let caller

  self.addEventListener('message', ({ data, source }) => {
    if (data?.kind === 'call') caller = source
  })

  self.fetch = async (url, { method, headers, body, credentials }) => {
    const { port1, port2 } = new MessageChannel()
    caller.postMessage({ url, init: { method, headers, body, credentials } }, [port2])
    const { data: reply } = await new Promise((resolve) => {
      port1.onmessage = resolve
      // The page may have gone before the call reached the mock.
      setTimeout(resolve, 10_000, {})
    })
    if (!reply) throw new TypeError('Failed to fetch')
    await new Promise((resolve) => setTimeout(resolve, REPLY_LATENCY_MS))
    return new Response(reply.body || null, reply)
  }
}
