<script setup lang="ts">
import { computed, ref, watchEffect } from 'vue'
import { endOf, isRunning, lanesOf, type Scene } from './scene'
import TimelineLane from './TimelineLane.vue'

const LEAST_SPAN_MS = 1200

const props = defineProps<{ scene: Scene }>()
const clock = ref(0)
watchEffect((onCleanup) => {
  if (!isRunning(props.scene)) return
  let frame = requestAnimationFrame(function draw() {
    clock.value = performance.now()
    frame = requestAnimationFrame(draw)
  })
  onCleanup(() => cancelAnimationFrame(frame))
})
const now = computed(() => Math.max(endOf(props.scene), isRunning(props.scene) ? clock.value : 0))
const spanMs = computed(() => Math.max(LEAST_SPAN_MS, now.value - props.scene.startedAt))

const percent = (ms: number): string => `${Math.min(100, Math.max(0, (100 * ms) / spanMs.value))}%`
const place = (from: number, to?: number): Record<string, string> => ({
  left: percent(from - props.scene.startedAt),
  ...(to && { width: percent(to - from) }),
})

const ticks = computed(() => {
  const unit = 10 ** Math.floor(Math.log10(spanMs.value / 4))
  const stepMs = unit * ([1, 2, 5].find((factor) => spanMs.value / (unit * factor) < 5) ?? 10)
  return Array.from({ length: Math.floor(spanMs.value / stepMs) + 1 }, (_, index) => index * stepMs)
})
const bands = computed(() => [
  ...props.scene.refreshes.map(({ steps, outcome }) => place(steps[0]?.at ?? 0, outcome?.at ?? now.value)),
  ...props.scene.sharedRefreshes.map((at) => place(at)),
])
// An error's code needs more room than 'ok'.
const outcomeWidth = computed(
  () => `${Math.max(3, ...lanesOf(props.scene).map(({ outcome }) => outcome?.text.length ?? 0)) + 1}ch`,
)
</script>

<template>
  <div class="chart" :style="{ '--outcome': outcomeWidth, '--row': scene.requests.length > 12 ? '17px' : '28px' }">
    <div class="backdrop" aria-hidden="true">
      <span v-for="ms in ticks" :key="ms" class="tick" :style="{ left: percent(ms) }"
        ><span>{{ ms / 1000 }} s</span></span
      >
      <span v-for="(style, index) in bands" :key="`band${index}`" class="band" :style="style" />
    </div>
    <ol class="refreshes" aria-label="Refreshes">
      <TimelineLane v-for="(lane, index) in scene.refreshes" :key="index" :lane="lane" :now="now" :place="place" />
      <li v-if="!scene.refreshes.length" class="none">
        {{ scene.sharedRefreshes.length ? 'Other tab' : 'No refresh' }}
      </li>
    </ol>
    <ol aria-label="Requests">
      <TimelineLane v-for="(lane, index) in scene.requests" :key="index" :lane="lane" :now="now" :place="place" />
    </ol>
  </div>
</template>

<style scoped>
.chart {
  --label: 122px;
  --end: min(var(--outcome), 30vw);
  --columns: var(--label) minmax(0, 1fr) var(--end);
}
.chart {
  position: relative;
  padding-top: 20px;
  font: 11.5px var(--mono);
}
.backdrop {
  position: absolute;
  inset: 0 var(--end) 0 var(--label);
}
.tick,
.band {
  position: absolute;
  top: 18px;
  bottom: 0;
}
.tick {
  border-left: 1px solid var(--line);
}
.tick span {
  position: absolute;
  top: -18px;
  translate: -50%;
  color: var(--muted);
  white-space: nowrap;
}
.band {
  border-inline: 1px dashed var(--refreshing);
  background: color-mix(in srgb, var(--refreshing) 10%, transparent);
}
ol {
  margin: 0;
  padding: 0;
  list-style: none;
}
.refreshes {
  --row: 28px;
}
.refreshes :deep(.label) {
  color: var(--refreshing);
  font-weight: 700;
}
.none {
  color: var(--muted);
  line-height: 28px;
}
@media (max-width: 560px) {
  .chart {
    --label: 90px;
    font-size: 10px;
  }
}
</style>
