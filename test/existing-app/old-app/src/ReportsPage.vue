<script setup lang="ts">
import { ref } from 'vue'
import { makeReport } from './reports'

const report = ref('')

async function make() {
  const { data, error } = await makeReport(2024)
  report.value = data ?? `Failed: ${error?.code}`
}
</script>

<template>
  <h1>Reports</h1>
  <output>{{ report }}</output>
  <button @click="make">Make a report</button>
</template>
