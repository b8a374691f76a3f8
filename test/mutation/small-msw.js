// As much of msw as the contract suite uses over fetch. The real one takes longer to load than a mutant takes to test.
export const http = { all: (pattern, resolver) => ({ pattern, resolver }) }

export function setupServer() {
  const realFetch = globalThis.fetch
  let handlers = []

  async function fetch(input, init) {
    const request = new Request(input, init)
    const { resolver } = handlers.find(({ pattern }) => pattern === '*' || pattern.test(request.url.split('?')[0]))
    const response = await resolver({ request })
    if (response.type === 'error') throw new TypeError('Failed to fetch')
    return response
  }

  return {
    listen: () => void (globalThis.fetch = fetch),
    close: () => void (globalThis.fetch = realFetch),
    use: (...added) => handlers.unshift(...added),
    resetHandlers: () => (handlers = []),
  }
}
