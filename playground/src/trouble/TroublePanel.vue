<script setup lang="ts">
import { useAuth } from 'tokenlatch/vue'
import { ref, watch } from 'vue'
import { usePlayground } from '../context'
import { useArming } from './arming'
import { findObstacle } from './obstacles'
import { takeInterruptedStory } from './reload'
import { createStories, sendMany, type Story } from './stories'
import { useTabLink } from './tab-link'
import { useOffline } from './use-offline'

const playground = usePlayground()
const { choices, recorder, server, session, idle } = playground
const { status } = useAuth()
const isOffline = useOffline(server)
const tabs = useTabLink({
  race() {
    if (status.value !== 'signedIn') return
    recorder.begin('Race the tabs')
    void sendMany(playground, 8)
  },
  shortIdle() {
    idle.isShort.value = status.value === 'signedIn'
  },
  usualIdle() {
    idle.isShort.value = false
  },
})
const stories = createStories(playground, isOffline, tabs, useArming(session))
const notice = ref('')
/** The highlighted button, which leads a newcomer through the first story. */
const next = ref<string | undefined>('expire')

const obstacleTo = ({ needs }: Story): string | undefined =>
  findObstacle(needs, {
    choices,
    isSignedIn: status.value === 'signedIn',
    isOffline: isOffline.value,
    hasOtherTab: tabs.hasOthers(),
  })

const interrupted = takeInterruptedStory()
if (interrupted) {
  recorder.begin(`${interrupted}: the next page`)
  void sendMany(playground, 8)
}

watch(status, () => {
  notice.value = ''
})

function play(story: Story): void {
  const obstacle = obstacleTo(story)
  notice.value = obstacle ?? story.notice ?? ''
  if (obstacle) return
  next.value = story === stories.expire ? 'send' : undefined
  if (!story.notice && status.value === 'signedIn') {
    recorder.begin(story.label)
    // In one column the timeline is below the fold.
    if (matchMedia('(max-width: 900px)').matches) document.getElementById('timeline')?.scrollIntoView()
  }
  void story.run()
}
</script>

<template>
  <section class="card" aria-labelledby="trouble-title">
    <header>
      <h2 id="trouble-title">Cause trouble</h2>
      <span v-if="isOffline" class="error">Offline</span>
    </header>
    <div class="buttons">
      <button
        v-for="(story, name) in stories"
        :key="name"
        :class="{ primary: name === next && !obstacleTo(story), unavailable: obstacleTo(story) }"
        :aria-label="story.label"
        :aria-description="obstacleTo(story) ?? story.hint"
        :title="obstacleTo(story)"
        @click="play(story)"
      >
        {{ story.label }}<small>{{ story.hint }}</small>
      </button>
    </div>
    <p class="notice" role="status">{{ notice }}</p>
  </section>
</template>

<style scoped>
.buttons {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 6px;
}
button {
  display: flex;
  flex-direction: column;
  padding: 6px 10px;
  text-align: left;
  white-space: normal;
}
small {
  display: block;
  color: var(--muted);
  font-size: 12px;
  line-height: 16px;
  font-weight: 400;
}
.primary small {
  color: inherit;
}
.unavailable {
  border-style: dashed;
  background: none;
  color: var(--muted);
}
/* Sticky, so that the answer to a press is in view wherever the button was. */
.notice:not(:empty) {
  position: sticky;
  bottom: 8px;
  margin-top: 10px;
}
.notice:not(:empty) {
  padding: 8px 12px;
  border-radius: 8px;
  background: var(--notice);
}
@media (max-width: 560px) {
  button {
    padding-inline: 8px;
    font-size: 13px;
  }
}
</style>
