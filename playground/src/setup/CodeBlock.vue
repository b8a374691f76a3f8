<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue'

const props = defineProps<{ code: string; hint: string; action: string }>()

const kindOf = (text: string): string => (/^\w/.test(text) ? 'keyword' : 'string')
// The split keeps what it splits on, so every second piece is a string or a keyword.
const pieces = computed(() =>
  props.code
    .split(/('[^']*'|`[^`]*`|\b(?:import|from|export|const|async|function|await|new)\b)/)
    .map((text, index) => ({ text, kind: index % 2 ? kindOf(text) : undefined })),
)

const block = useTemplateRef('block')
const notice = ref('')
watch(pieces, () => {
  notice.value = ''
})

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(props.code)
    notice.value = 'Copied.'
  } catch {
    // Pages on plain http have no clipboard.
    getSelection()?.selectAllChildren(block.value as HTMLElement)
    notice.value = 'Selected: copy it with your keyboard.'
  }
}
</script>

<template>
  <div class="stack">
    <header class="row wrap">
      <slot />
      <span class="muted notice" role="status">{{ notice || hint }}</span>
      <button @click="copy">{{ action }}</button>
    </header>
    <pre
      ref="block"
      tabindex="0"
    ><span v-for="({ text, kind }, at) in pieces" :key="at" :class="kind">{{ text }}</span></pre>
  </div>
</template>

<style scoped>
.notice {
  flex: 1;
}
pre {
  margin: 0;
  padding: 14px 16px;
  overflow-x: auto;
  border-radius: 8px;
  font: 12.5px/19px var(--mono);
}
pre {
  background: light-dark(#191b2b, #101220);
  color: #e4e6f3;
}
.keyword {
  color: #b9aaff;
}
.string {
  color: #8fdcb4;
}
@media (max-width: 560px) {
  pre {
    padding: 10px;
    font-size: 11px;
    line-height: 17px;
  }
}
</style>
