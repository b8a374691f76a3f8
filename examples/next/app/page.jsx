import { getAsVisitor } from '../lib/get-as-visitor'

export default async function Home() {
  const me = await getAsVisitor('/me')
  return <h1>{me ? `Hello, ${me.name}` : 'Hello'}</h1>
}
