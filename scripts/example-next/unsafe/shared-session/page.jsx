// UNSAFE, on purpose: one session for every visitor. The check adds this page to its copy of the example.
import { cookies } from 'next/headers'
import { createSession } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { API_URL } from '../../../lib/api-url'

const session = createSession({ platform: browser(), apiUrl: API_URL, backend: dualToken() })

export default async function SharedSession() {
  const record = (await cookies()).get('tokenlatch')?.value
  if (record) await session.signIn({ accessToken: JSON.parse(record).accessToken })
  const { data } = await (await createFetch(session)(`${API_URL}/me`)).json()
  return <h1>{`Hello, ${data.name}`}</h1>
}
