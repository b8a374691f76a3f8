import { expectAtLeast, expectKeys, expectOneOf, misuse } from './misuse'
import type { World } from './types/dialect'
import type { Gate, MockFailure, MockRequest, MockServer, Target } from './types/server'

type Stage = 'request' | 'reply'
/** `times` is null for ever, as JSON has no Infinity. */
interface Switch<Value> {
  value: Value
  times: number | null
}
interface Hold {
  target: Target
  at: Stage
  arrive(): void
  released: Promise<void>
  release(): void
}

export interface Faults extends Pick<MockServer, 'delay' | 'fail' | 'hold'> {
  /** Uses up one turn of the switches that this request meets. */
  claim(request: MockRequest): { delayMs: number | undefined; failure: MockFailure | undefined }
  passGates(request: MockRequest, at: Stage): Promise<unknown>
  openGates(): void
}

function createSignal(): { fired: Promise<void>; fire(): void } {
  let fire!: () => void
  const fired = new Promise<void>((resolve) => {
    fire = resolve
  })
  return { fired, fire }
}

export function createFaults({ settings, state }: World): Faults {
  const holds = new Set<Hold>()

  function checkTarget(target: Target): void {
    const kinds = ['api', ...Object.keys(settings.urls)]
    if (!kinds.includes(target) && !/^\/[^?#]*$/.test(target)) {
      throw misuse(`the target must be a path such as '/orders' or one of ${kinds.join(', ')}, not '${target}'`)
    }
  }

  function arm(name: string, target: Target, value: unknown, times: number): void {
    checkTarget(target)
    expectAtLeast('times', times, 0)
    state.set(`${name}:${target}`, times ? { value, times } : undefined)
  }

  function take<Value>(name: string, { path, kind }: MockRequest): Value | undefined {
    for (const key of [`${name}:${path}`, `${name}:${kind}`]) {
      const armed = state.get<Switch<Value>>(key)
      if (!armed) continue
      if (armed.times !== null) state.set(key, armed.times > 1 ? { ...armed, times: armed.times - 1 } : undefined)
      return armed.value
    }
    return undefined
  }

  return {
    delay(target, ms, times = 1) {
      if (!Number.isFinite(ms) || ms < 0)
        throw misuse('delay takes a number of milliseconds. To wait for ever, use hold')
      arm('delay', target, ms, times)
    },
    fail(target, failure, times = 1) {
      if (typeof failure === 'string') expectOneOf('the failure', failure, ['offline', 'lostReply', 'portal'])
      else {
        expectKeys('the failure', failure, ['status', 'headers', 'body'])
        if (!(failure.status >= 200 && failure.status <= 599))
          throw misuse("the failure's status must be from 200 to 599")
      }
      arm('fail', target, failure, times)
    },
    hold(target, at = 'request'): Gate {
      checkTarget(target)
      expectOneOf("hold's second argument", at, ['request', 'reply'])
      const arrival = createSignal()
      const opening = createSignal()
      function release(): void {
        holds.delete(hold)
        opening.fire()
      }
      const hold: Hold = { target, at, arrive: arrival.fire, released: opening.fired, release }
      holds.add(hold)
      return { arrived: arrival.fired, release }
    },
    claim: (request) => ({ delayMs: take('delay', request), failure: take('fail', request) }),
    passGates({ kind, path }, at) {
      const met = [...holds].filter((hold) => hold.at === at && (hold.target === kind || hold.target === path))
      met.forEach((hold) => hold.arrive())
      return Promise.all(met.map((hold) => hold.released))
    },
    openGates: () => holds.forEach((hold) => hold.release()),
  }
}
