<script setup lang="ts">
import { computed } from 'vue'
import type { Lane } from './scene'

const props = defineProps<{ lane: Lane; now: number; place(from: number, to?: number): Record<string, string> }>()

const bars = computed(() =>
  props.lane.steps.map(({ kind, at }, index, steps) => {
    const to = kind === 'refused' ? undefined : (steps[index + 1]?.at ?? props.lane.outcome?.at ?? props.now)
    return { kind, style: props.place(at, to) }
  }),
)
const story = computed(() => props.lane.steps.map(({ kind }) => kind).join(', ') || 'not sent')
</script>

<template>
  <li class="lane">
    <span class="label">{{ lane.label }}</span>
    <span class="track" role="img" :aria-label="story" :title="story">
      <i v-for="({ kind, style }, index) in bars" :key="index" :class="['step', kind]" :style="style" />
    </span>
    <span :class="['outcome', lane.outcome?.isOk ? 'good' : 'bad']" :title="lane.outcome?.text">{{
      lane.outcome?.text
    }}</span>
  </li>
</template>

<style scoped>
.lane {
  display: grid;
  grid-template-columns: var(--columns);
  align-items: center;
  height: var(--row);
}
.label,
.outcome {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.label {
  color: var(--muted);
}
.track {
  position: relative;
  height: 100%;
}
.step {
  position: absolute;
  top: 50%;
  translate: 0 -50%;
}
.step.refused {
  z-index: 1;
  translate: -50% -50%;
}
.outcome {
  text-align: right;
}
.good {
  color: var(--good);
}
.bad {
  color: var(--bad);
}
</style>
