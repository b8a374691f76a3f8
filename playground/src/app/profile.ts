import type { Playground } from '../context'

interface Me {
  user: { username: string; roles: string[]; permissions: string[] }
}

/** Most login replies hold only tokens, so the app asks who it is. The session stores the answer for reloads and other tabs. */
export async function loadProfile({ api, session }: Playground): Promise<void> {
  const { username, roles, permissions } = (await api.request<Me>('GET', '/me')).user
  await session.setProfile({ user: { name: username }, roles, permissions })
}
