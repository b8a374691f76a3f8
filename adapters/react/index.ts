'use client'

export { AuthProvider } from './auth-provider'
export { Can } from './can'
export { RequireAuth } from './require-auth'
export { useAuth } from './use-auth'
export type { Auth, Register } from './use-auth'
