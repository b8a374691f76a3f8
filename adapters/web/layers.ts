// Sessions that share a client wrap it in layers, and a disposed one's layer stays, to reject its API's requests.
// A request steps over those that have no say in it, since thousands of nested calls would overflow the stack.
import { isDisposed, reachOf } from '../../src/base/internals'
import { isFunction } from '../../src/base/values'
import type { Session } from '../../src/index'

interface Layer {
  session: Session
  wrapper: object
  inner: unknown
}

const layerKey = (): symbol => Symbol.for('tokenlatch.layer')

export function markLayer(layer: Layer): void {
  // This runs for each axios request, and `Reflect.set` is slow.
  const wrapper = layer.wrapper as Record<symbol, Layer>
  wrapper[layerKey()] = layer
}

export function layerOf(client: unknown): Layer | undefined {
  const layer: Layer | undefined = isFunction(client) ? Reflect.get(client, layerKey()) : undefined
  // A proxy around a wrapper shows its mark too, and must not be stepped over.
  return layer?.wrapper === client ? layer : undefined
}

/** Whether a session that is not disposed, and has the same API as `session`, lies in `inner`. */
export function hasLiveTwin(session: Session, inner: unknown): boolean {
  for (let layer = layerOf(inner); layer; layer = layerOf(layer.inner)) {
    if (layer.session.apiUrl === session.apiUrl && !isDisposed(layer.session)) return true
  }
  return false
}

/** What `session` should call in place of `inner`. The innermost layer always stays: it knows how to reach the host. */
export function skipDisposed<Client>(session: Session, inner: Client, url: string): Client {
  const hasSay = (other: Session): boolean =>
    !isDisposed(other) || (!reachOf(session)?.covers(url) && !!reachOf(other)?.covers(url))
  let layer = layerOf(inner)
  while (layer && layerOf(layer.inner) && !hasSay(layer.session)) layer = layerOf(layer.inner)
  return layer ? (layer.wrapper as Client) : inner
}
