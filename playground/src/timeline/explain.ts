import { isRunning, type Lane, type Scene } from './scene'

const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`

/** Puts what the scene recorded into words. It goes by the lanes, never by which button was pressed. */
export function explain(scene: Scene): string {
  const { requests, refreshCalls, loginTrips } = scene
  const howMany = (test: (lane: Lane) => boolean): number => requests.filter(test).length
  const endedAs = (text: string): number => howMany(({ outcome }) => outcome?.text === text)
  const failed = requests.length - endedAs('ok')

  if (isRunning(scene)) {
    const waiting = howMany(({ steps, outcome }) => !outcome && steps.at(-1)?.kind === 'queued')
    return waiting ? `${count(waiting, 'request')} waiting in the queue…` : 'Under way…'
  }
  if (loginTrips) {
    return (
      `The session is over, so ${count(failed, 'request')} got a clear error and none hung. ` +
      `The app made ${count(loginTrips, 'redirect')} to the login page, which knows the way back.`
    )
  }
  if (endedAs('REFRESH_FAILED')) {
    return refreshCalls
      ? `The refresh failed after ${count(refreshCalls, 'call')}. An outage is no reason to log anyone out: ` +
          'the requests got an error, and the session is kept. Send more to see it recover.'
      : 'After an outage the session pauses before it tries again, so these failed at once. Wait a moment, then send more.'
  }
  if (endedAs('offline')) return 'With no network, requests fail as they always do. Nobody is logged out.'
  if (endedAs('STEP_UP_REQUIRED'))
    return 'The second factor was not given, so the payments were rejected. The session is kept.'
  if (endedAs('SESSION_CHANGED'))
    return 'The sign-in that started these requests is over. They are never sent under another.'
  if (endedAs('forbidden')) return 'A missing permission is not a dead session: no refresh, and no login page.'
  if (failed) return `${count(failed, 'request')} failed.`

  if (!requests.length) return 'Another tab got a new token, and this tab took it over without a call.'
  const challenged = howMany(({ lacked }) => !!lacked?.secondFactor)
  const sentences = [
    explainRefresh(scene),
    challenged &&
      `${count(challenged, 'request')} needed a second factor, shared one prompt, and went through on the replay.`,
  ]
  return sentences.filter(Boolean).join(' ') || 'The token was good, so each request went straight through.'
}

/** What it took to get a good token for requests that all succeeded, if it took anything. */
function explainRefresh({ requests, refreshes, refreshCalls }: Scene): string | undefined {
  const refused = requests.filter(({ lacked }) => lacked?.token).length
  const held = requests.filter(({ steps }) => steps[0]?.kind === 'queued').length
  if (!refreshes.length && !refused && !held) return undefined
  if (refreshes.length && !refreshCalls) {
    return (
      'The last page spent the refresh token and was gone before the reply came. The worker had kept that reply, ' +
      'so this page got its token with no call, and nobody was logged out.'
    )
  }
  const source = ["Another tab's refresh", 'One refresh'][refreshes.length] ?? `${refreshes.length} refreshes`
  if (!refused && !held) return `The token was near its end. ${source} ran behind the requests, and none had to wait.`
  const groups = [refused && `${refused} refused and then replayed`, held && `${held} held back for the new token`]
  return `${source} served them all: ${groups.filter(Boolean).join(', ')}. The calling code saw only successes.`
}
