/** What the dialects with a refresh token have in common. */
export const pairOptions = { refreshTtlMs: undefined, rotation: undefined }

/** A short-lived JWT as a Bearer token, with a refresh token that rotates. */
export const bearerJwtPair = {
  header: 'Authorization',
  prefix: 'Bearer',
  accessTtlMs: 900_000,
  rotation: true,
  jwt: true,
}
