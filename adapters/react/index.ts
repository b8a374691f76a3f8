'use client'

export { AuthProvider } from './auth-provider'
export { Can } from './can'
export { RequireAuth } from './require-auth'
export { RequireGuest } from './require-guest'
export { useAuth } from './use-auth'
export type { Need, Register } from './register'
export type { Auth } from './use-auth'
