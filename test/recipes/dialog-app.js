import { session } from 'manual:recipes.md#A re-login dialog'
import { createFetch } from 'tokenlatch/fetch'

const save = () =>
  createFetch(session)('/api/notes', { method: 'POST', body: document.querySelector('textarea').value }).then(
    async (response) => (await response.json()).data.request.body,
    (error) => error.code,
  )

Object.assign(window, { session, save })
