<script setup lang="ts">
defineProps<{ title: string; text: string }>()
</script>

<template>
  <div class="stack">
    <h3>{{ title }}</h3>
    <p class="muted">{{ text }}</p>
  </div>
</template>
