// The time from the end of a refresh's response, in the tab that made it, to each other tab's replay.

export const watchReplays = (tab) =>
  tab.run(() => {
    window.session?.on('replayed', () => (window.replayedAt = performance.timeOrigin + performance.now()))
  })

const takeTimes = (tab) =>
  tab.run(() => {
    const refresh = performance.getEntriesByType('resource').find(({ name }) => name.includes('refresh'))
    performance.clearResourceTimings()
    const { replayedAt } = window
    window.replayedAt = undefined
    return { refreshedAt: refresh && performance.timeOrigin + refresh.responseEnd, replayedAt }
  })

/** In milliseconds, for the round that has just ended. */
export async function replayDelays(tabs) {
  const times = await Promise.all(tabs.map(takeTimes))
  const refresher = times.find(({ refreshedAt }) => refreshedAt)
  if (!refresher) return []
  return times.filter((tab) => tab !== refresher && tab.replayedAt).map((tab) => tab.replayedAt - refresher.refreshedAt)
}
