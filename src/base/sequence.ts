/** Numbers requests and closed prompts, to tell which came first. A clock could not: it is coarse, and can be set back. */
export interface Sequence {
  next(): number
  current(): number
}

export function createSequence(): Sequence {
  let count = 0
  return {
    next() {
      count += 1
      return count
    },
    current: () => count,
  }
}
