/** Where the server finds the API. */
export const API_URL = process.env.API_URL ?? 'http://127.0.0.1:4000/api'
