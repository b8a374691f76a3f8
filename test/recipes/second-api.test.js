import { expect, it, onTestFinished } from 'vitest'
import { useNetwork } from '../support/manual-app.js'
import { runRecipe, signedIn } from '../support/run-recipe.js'

it("gives the manual's second API a token for each user, and never the parent's", async () => {
  const { mock, session } = await signedIn()
  const exchanged = []
  useNetwork(async (input, init) => {
    const request = new Request(input, init)
    if (request.url !== 'https://files.example.com/token') return Response.json(request.headers.get('authorization'))
    exchanged.push(new URLSearchParams(await request.text()).get('subject_token'))
    return Response.json({ access_token: `files-${exchanged.length}`, expires_in: 300 })
  })
  const { files, filesSession } = await runRecipe('A second API', { session }, 'signing-in.md')
  onTestFinished(filesSession.dispose)
  const list = async () => (await files.get('/list', { adapter: 'fetch' })).data

  const first = await session.getToken()
  expect(await Promise.all([list(), list()])).toEqual(['Bearer files-1', 'Bearer files-1'])
  await session.signIn(mock.login('viewer'))
  expect([await list(), exchanged]).toEqual(['Bearer files-2', [first, await session.getToken()]])
})
