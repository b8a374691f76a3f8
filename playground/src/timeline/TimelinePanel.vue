<script setup lang="ts">
import { computed } from 'vue'
import { usePlayground } from '../context'
import { explain } from './explain'
import { isRunning } from './scene'
import TimelineChart from './TimelineChart.vue'
import TokenCountdown from './TokenCountdown.vue'

const KINDS = ['sent', 'refused', 'queued', 'refreshing', 'replayed']

const { scene } = usePlayground().recorder
const totals = computed(() => {
  const { requests, refreshCalls } = scene.value
  const ended = (isOk: boolean): number => requests.filter(({ outcome }) => outcome?.isOk === isOk).length
  return [
    { tone: 'plain', amount: requests.length, name: requests.length === 1 ? 'request' : 'requests' },
    { tone: 'brand', amount: refreshCalls, name: refreshCalls === 1 ? 'refresh call' : 'refresh calls' },
    { tone: 'good', amount: ended(true), name: 'succeeded' },
    { tone: 'bad', amount: ended(false), name: 'failed' },
  ]
})
</script>

<template>
  <section id="timeline" class="card timeline" aria-labelledby="timeline-title" :aria-busy="isRunning(scene)">
    <header>
      <h2 id="timeline-title">Timeline</h2>
      <span class="muted title">{{ scene.title }}</span>
      <TokenCountdown />
    </header>
    <template v-if="scene.title">
      <ul class="totals" aria-label="Totals">
        <li v-for="{ tone, amount, name } in totals" :key="tone">
          <b :class="amount ? tone : 'muted'">{{ amount }}</b> {{ name }}
        </li>
      </ul>
      <p class="explanation" role="status">{{ explain(scene) }}</p>
      <TimelineChart :scene="scene" />
    </template>
    <div v-else class="empty">
      <h3>Twenty requests, an expired token, one refresh</h3>
      <ol>
        <li>Sign in to the app.</li>
        <li>Press <b>Expire the token</b>.</li>
        <li>Press <b>Send 20 requests</b>.</li>
      </ol>
      <p class="muted">Each request gets a lane here. The server is a mock inside this page.</p>
    </div>
    <ul class="legend" aria-label="Legend">
      <li v-for="kind in KINDS" :key="kind"><i :class="['step', kind]" />{{ kind }}</li>
    </ul>
  </section>
</template>

<style scoped>
.timeline {
  display: flex;
  flex-direction: column;
  min-height: 330px;
  scroll-margin: 8px;
}
.title {
  flex: 1;
}
ul {
  display: flex;
  margin: 0;
  padding: 0;
  list-style: none;
}
.totals {
  gap: 8px;
}
.totals li {
  flex: 1;
  padding: 6px 12px;
  border-radius: 8px;
  background: var(--well);
  color: var(--muted);
  white-space: nowrap;
}
.totals b {
  font-size: 22px;
  line-height: 26px;
  font-variant-numeric: tabular-nums;
}
.plain {
  color: var(--ink);
}
.brand {
  color: var(--refreshing);
}
.good {
  color: var(--good);
}
.bad {
  color: var(--bad);
}
.explanation {
  display: flex;
  align-items: center;
  min-height: 2lh;
  margin: 6px 0;
}
.empty {
  margin: auto;
  padding: 16px 0;
}
.empty ol {
  margin: 10px 0;
  padding-left: 20px;
  font-size: 15px;
  line-height: 1.8;
}
.legend {
  flex-wrap: wrap;
  gap: 4px 18px;
  justify-content: center;
  margin-top: auto;
  padding-top: 12px;
  font-size: 12.5px;
}
.legend li {
  display: flex;
  gap: 6px;
  align-items: center;
}
.legend .step:not(.refused) {
  width: 22px;
}
@media (max-width: 560px) {
  .title {
    flex-basis: 100%;
    order: 1;
  }
  .timeline > header {
    justify-content: space-between;
  }
  .totals {
    gap: 4px;
  }
  .totals li {
    padding: 6px 4px;
    font-size: 12px;
    text-align: center;
  }
  .totals b {
    display: block;
  }
  .legend {
    gap: 4px 9px;
    font-size: 11.5px;
  }
  .legend li {
    gap: 4px;
  }
  .legend .step:not(.refused) {
    width: 13px;
  }
}
</style>
