import { createClient } from './create-client'
import { getToken } from './tokens'

const client = createClient({ baseURL: '/api', headers: { 'X-Client': 'admin' } })

export const makeReport = (year: number) => client.post('/reports', { year }, { Authorization: `Bearer ${getToken()}` })
