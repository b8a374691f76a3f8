/** Sa-Token's matcher: `*` is any run of characters, and all else is literal. Never backtracks. */
export function matchesWildcard(pattern: string, value: string): boolean {
  if (!pattern.includes('*')) return pattern === value
  const pieces = pattern.split('*')
  const last = pieces.pop() as string
  if (!value.startsWith(pieces[0] as string) || !value.endsWith(last)) return false
  let position = 0
  for (const piece of pieces) {
    const found = value.indexOf(piece, position)
    if (found < 0) return false
    position = found + piece.length
  }
  return position <= value.length - last.length
}
