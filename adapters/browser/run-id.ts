/**
 * A value that all tabs share until the browser closes, kept in a session cookie that the first call makes.
 * Where cookies are blocked each call gives another, so that a sign-in is forgotten too soon and never too late.
 */
export function browserRunId(): string {
  let id = Math.random().toString(36).slice(2)
  try {
    id = /(?:^| )tokenlatch-run=(\w+)/.exec(document.cookie)?.[1] ?? id
    document.cookie = `tokenlatch-run=${id};path=/`
  } catch {
    // There is no DOM, or this is a sandboxed frame.
  }
  return id
}
