/** A WWW-Authenticate header's parameters, by lower-case name. A scheme such as `bearer` is there with an empty value. */
export function readChallenge(header = ''): Record<string, string | undefined> {
  const found: Record<string, string> = Object.create(null)
  const part = /([\w-]+)(?:\s*=\s*(?:"((?:\\.|[^"\\])*)"?|([^\s,]*)))?/g
  for (let match; (match = part.exec(header)); ) {
    found[(match[1] as string).toLowerCase()] = match[2] ?? match[3] ?? ''
  }
  return found
}
