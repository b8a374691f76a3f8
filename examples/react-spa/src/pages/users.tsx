import { queryOptions, useQuery } from '@tanstack/react-query'
import { api } from '../auth'

export const usersQuery = queryOptions({ queryKey: ['users'], queryFn: () => api<string[]>('/users') })

export function UsersPage() {
  const { data: names } = useQuery(usersQuery)
  return (
    <>
      <h1>Users</h1>
      <ul>
        {names?.map((name) => (
          <li key={name}>{name}</li>
        ))}
      </ul>
    </>
  )
}
