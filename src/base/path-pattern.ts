type Test = (text: string) => boolean

/** `{name:regex}`, `{name}`, or one character that means something in a regular expression. */
const SPECIAL = /{[^:{}]+(?::((?:{[^}]*}|[^{}])+))?}|[$(-+.?[-^{-}]/g

const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean)

/** One expression with several `.*` would backtrack without end, so the pieces between stars are found one by one. */
function compileSegment(glob: string): Test {
  // No segment holds a slash, so one can stand for each star.
  const source = glob.replace(SPECIAL, (token, regex?: string) =>
    regex ? `(?:${regex})` : token === '?' ? '.' : token === '*' || token[1] ? '/' : `\\${token}`,
  )
  const pieces = `^${source}$`.split('/').map((piece) => RegExp(piece))
  return (text) =>
    pieces.every((piece, index) => {
      if (!piece.test(text)) return false
      // Bisect for the earliest place where the piece can end, which leaves the most for those after it.
      let low = 0
      for (let high = pieces[index + 1] ? text.length : 0; low < high;) {
        const middle = (low + high) >> 1
        if (piece.test(text.slice(0, middle))) high = middle
        else low = middle + 1
      }
      text = text.slice(low)
      return true
    })
}

/** Compiles an Ant-style pattern, as Spring's AntPathMatcher reads it. The path is taken as it is: no decoding, no `..`. */
export function compilePattern(pattern: string): Test {
  const literals = pattern.split(/[/*?]|{.*}/)
  const globs = segmentsOf(pattern)
  const tests = globs.map(compileSegment)
  return (path) => {
    if (!literals.every((literal) => path.includes(literal)) || (path[0] === '/') !== (pattern[0] === '/')) return false
    const segments = segmentsOf(path)
    // A mismatch goes back only to the latest `**`, which then takes one more segment.
    let at = 0
    let afterStars = 0
    for (let index = 0, resume = 0; index < segments.length;) {
      if (globs[at] === '**') {
        afterStars = ++at
        resume = index
      } else if (tests[at] && (tests[at] as Test)(segments[index++] as string)) at++
      else if (afterStars) {
        at = afterStars
        index = ++resume
      } else return false
    }
    const rest = globs.slice(at)
    // Spring lets a last `*` match the nothing after a trailing slash, and ignores that slash after a last `**`.
    if (!afterStars && rest.join() === '*') return path.endsWith('/')
    return (
      rest.every((glob) => glob === '**') &&
      (globs[globs.length - 1] === '**' || path.endsWith('/') === pattern.endsWith('/'))
    )
  }
}
