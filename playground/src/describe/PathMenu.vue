<script setup lang="ts">
import type { Path } from './paths'

const USUAL = 'usual names'

const props = defineProps<{ name: string; paths: Path[]; picked: Path | undefined }>()
const emit = defineEmits<{ pick: [path: Path | undefined] }>()

const pick = ({ target }: Event): void => emit('pick', props.paths[(target as HTMLSelectElement).selectedIndex - 1])
</script>

<template>
  <!-- A select cuts a long path short. So it lies unseen over a copy of its text, which can wrap. -->
  <div class="menu">
    <span aria-hidden="true">{{ picked?.label ?? USUAL }}</span>
    <select :aria-label="`Path of ${name}`" @change="pick">
      <option :selected="!picked">{{ USUAL }}</option>
      <option v-for="path in paths" :key="path.code" :selected="path === picked">{{ path.label }}</option>
    </select>
  </div>
</template>

<style scoped>
.menu {
  position: relative;
  padding: 6px 28px 6px 10px;
  border: 1px solid var(--edge);
  border-radius: 8px;
  overflow-wrap: anywhere;
}
.menu::after {
  position: absolute;
  top: 11px;
  right: 11px;
  width: 6px;
  height: 6px;
  border: solid;
  border-width: 0 1.5px 1.5px 0;
  content: '';
  rotate: 45deg;
  pointer-events: none;
}
.menu:has(:focus-visible) {
  outline: 2px solid var(--refreshing);
  outline-offset: 2px;
}
select {
  position: absolute;
  inset: 0;
  height: 100%;
  opacity: 0;
}
</style>
