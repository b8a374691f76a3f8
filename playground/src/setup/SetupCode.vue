<script setup lang="ts">
import { usePlayground } from '../context'
import CodeBlock from './CodeBlock.vue'
import { setupCode } from './setup-code'

const code = setupCode(usePlayground().choices)
</script>

<template>
  <section class="card" aria-labelledby="code-title">
    <CodeBlock :code="code" hint="for the choices above" action="Copy">
      <h2 id="code-title">Set-up code</h2>
    </CodeBlock>
  </section>
</template>
