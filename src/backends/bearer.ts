/** The header that carries a token, for a call that `send` makes without one. */
export function bearerHeader(accessToken: string | undefined): Record<string, string> {
  return accessToken ? { Authorization: `Bearer ${accessToken}` } : {}
}
