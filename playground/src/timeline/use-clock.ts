import { onScopeDispose, ref, type Ref } from 'vue'

/** Reads the clock now, and again at each interval for as long as the component lives. */
export function useClock(read: () => number, intervalMs: number): Ref<number> {
  const now = ref(read())
  const timer = setInterval(() => (now.value = read()), intervalMs)
  onScopeDispose(() => clearInterval(timer))
  return now
}
