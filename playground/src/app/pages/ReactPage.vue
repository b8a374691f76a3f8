<script setup lang="ts">
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue'
import { usePlayground } from '../../context'
import { mountReactApp } from './react-app'

const playground = usePlayground()
const host = useTemplateRef('host')
let unmount: (() => void) | undefined

onMounted(() => {
  unmount = mountReactApp(host.value as HTMLElement, playground)
})
onBeforeUnmount(() => unmount?.())
</script>

<template>
  <div ref="host" />
</template>
