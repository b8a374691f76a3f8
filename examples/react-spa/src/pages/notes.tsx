import { queryOptions, useMutation, useQuery } from '@tanstack/react-query'
import { useState, type SubmitEvent } from 'react'
import { api, queryClient } from '../auth'

export const notesQuery = queryOptions({ queryKey: ['notes'], queryFn: () => api<string[]>('/notes') })

export function NotesPage() {
  const { data: notes } = useQuery(notesQuery)
  const [text, setText] = useState('')
  const adding = useMutation({
    mutationFn: (text: string) => api('/notes', { text }),
    onSuccess: () => queryClient.invalidateQueries(notesQuery),
  })

  function submit(event: SubmitEvent) {
    event.preventDefault()
    adding.mutate(text, { onSuccess: () => setText('') })
  }

  return (
    <>
      <h1>Your notes</h1>
      <ul>
        {notes?.map((note, place) => (
          <li key={place}>{note}</li>
        ))}
      </ul>
      <form onSubmit={submit}>
        <label>
          New note <input value={text} onChange={(event) => setText(event.target.value)} required />
        </label>
        <button disabled={adding.isPending}>Add</button>
        <output>{adding.error?.message}</output>
      </form>
    </>
  )
}
