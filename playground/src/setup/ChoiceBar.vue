<script setup lang="ts">
import { MENUS, type Choices } from './choices'

defineProps<{ choices: Choices }>()
const emit = defineEmits<{ choose: [change: Partial<Choices>] }>()

const choose = (name: keyof Choices, { target }: Event): void =>
  emit('choose', { [name]: (target as HTMLSelectElement).value })
</script>

<template>
  <div class="choices" role="group" aria-label="Set-up">
    <div v-for="(menu, name) in MENUS" :key="name" class="field">
      <label :for="name">{{ menu.label }}</label>
      <select :id="name" :value="choices[name]" @change="choose(name, $event)">
        <option v-for="[key, option] in Object.entries(menu.options)" :key="key" :value="key">
          {{ option.label }}
        </option>
      </select>
    </div>
  </div>
</template>

<style scoped>
.choices {
  display: grid;
  grid-template-columns: repeat(4, auto);
  gap: 8px;
}
@media (max-width: 560px) {
  .choices {
    grid-template-columns: 1fr 1fr;
  }
}
</style>
