/** Not `scroll` or `focus`, which script can cause. A user who scrolls uses a wheel, a finger, a key or a pointer. */
const INPUT_EVENTS = 'pointerdown pointermove mousedown mousemove touchstart touchmove wheel keydown input click'

/** Calls `listener` on each input from the user. Gives the function that stops. */
export function watchUserInput(listener: () => void): () => void {
  const types = INPUT_EVENTS.split(' ')
  // The window hears an event first in the capture phase, before the app can stop it.
  const options = { capture: true, passive: true }

  function onEvent({ isTrusted }: Event): void {
    // The DOM stand-ins in apps' tests may have no `isTrusted`.
    if (isTrusted !== false) listener()
  }

  for (const type of types) window.addEventListener(type, onEvent, options)
  return () => types.forEach((type) => window.removeEventListener(type, onEvent, options))
}
