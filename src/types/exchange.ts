/**
 * How one request is treated.
 * - `required`: carries the token; a dead session leads to the login page.
 * - `optional`: carries the token if there is one; never navigates or prompts.
 * - `attach`: carries the token; the reply is not examined.
 * - `none`: no token and no handling.
 */
export type AuthMode = 'required' | 'optional' | 'attach' | 'none'

/** One request, as a transport adapter hands it to `session.execute`. */
export interface Exchange<Native> {
  /** As the transport will send it. */
  url: string
  authMode?: AuthMode
  /** False if the body can be sent only once. */
  replayable?: boolean
  /** Whether the caller set this header. Names must be compared without case. */
  hasHeader?(name: string): boolean
  /** Sends the request once. Resolves on any HTTP status, and rejects if no reply came. */
  send(attempt: Attempt): Promise<Outcome<Native>>
  /**
   * Runs when the request starts to wait. Call `cancel` with the transport's abort error if the caller aborts, or
   * already has. Gives the function that stops listening.
   */
  onAbort?(cancel: (error: unknown) => void): () => void
}

export interface Attempt {
  /** To add to the caller's own, on a copy of them. */
  headers: Record<string, string>
  /** True if the request must carry cookies. */
  withCredentials: boolean
  /** Whether a reply with this status will be examined. A transport that streams holds such a reply back. */
  examines(status: number): boolean
}

export interface Outcome<Native> {
  /** What the caller gets, unless the reply is a refusal. */
  native: Native
  status: number
  /** Names may have any case. */
  headers(): Record<string, unknown>
  /** The body as text or parsed, or a promise of it, leaving the caller's copy unread. Undefined if it is over `maxBytes`. */
  body(maxBytes: number): unknown
  /** Frees a reply that a replay supersedes. */
  discard?(): void
}
