const KEY = 'playground.reloadedBy'

/** Reloads the page, and leaves word for the next one of the story that is under way. */
export function reloadDuring(story: string): void {
  sessionStorage.setItem(KEY, story)
  location.reload()
}

/** The story that reloaded this page, if one did. It is told only once. */
export function takeInterruptedStory(): string | null {
  const story = sessionStorage.getItem(KEY)
  sessionStorage.removeItem(KEY)
  return story
}
