<script setup lang="ts">
import { computed, ref } from 'vue'
import CodeBlock from '../setup/CodeBlock.vue'
import { FIELDS, inspect, pathsOf, type FieldName, type Picks } from './inspect'

const EXAMPLE = JSON.stringify(
  { code: 0, data: { token: 'example-access-1', refresh_token: 'example-refresh-1', ttl: 900, account: { id: 7 } } },
  null,
  2,
)

const text = ref('')
const chosen = ref<Picks>({})
const paths = computed(() => pathsOf(text.value))
/** A pick for an earlier reply does not count if this one has no such path. */
const picks = computed<Picks>(() =>
  Object.fromEntries(Object.entries(chosen.value).filter(([, path]) => paths.value.includes(path))),
)
const inspection = computed(() => (text.value.trim() ? inspect(text.value, picks.value) : undefined))
const reading = computed(() => (inspection.value?.kind === 'read' ? inspection.value : undefined))

/** The first option is "usual names". */
function pick(name: FieldName, { target }: Event): void {
  chosen.value[name] = paths.value[(target as HTMLSelectElement).selectedIndex - 1]
}
</script>

<template>
  <section class="card" aria-labelledby="describe-title">
    <header>
      <h2 id="describe-title">Describe your server</h2>
      <button @click="text = EXAMPLE">Try an example</button>
    </header>
    <div class="stack">
      <p class="muted">Paste a login reply to see what is found in it. It stays in this page.</p>
      <label class="field">
        Your login reply's body
        <textarea v-model="text" rows="6" spellcheck="false" autocomplete="off" autocapitalize="off" />
      </label>
      <div aria-live="polite">
        <p v-if="inspection?.kind === 'unread'" class="error">{{ inspection.problem }}</p>
        <p v-for="warning in reading?.warnings" :key="warning" class="error">{{ warning }}</p>
      </div>
      <table v-if="inspection && paths.length > 0">
        <tr>
          <th scope="col">Field</th>
          <th scope="col">Where</th>
          <th scope="col">Found</th>
        </tr>
        <tr v-for="name in FIELDS" :key="name">
          <th scope="row">
            <code>{{ name }}</code>
          </th>
          <td>
            <select :aria-label="`Path of ${name}`" @change="pick(name, $event)">
              <option :selected="picks[name] === undefined">usual names</option>
              <option v-for="(path, at) in paths" :key="at" :selected="picks[name] === path">
                {{ path || 'the whole body' }}
              </option>
            </select>
          </td>
          <td :class="{ muted: !reading?.found[name] }">{{ reading?.found[name] ?? 'none' }}</td>
        </tr>
      </table>
      <CodeBlock v-if="reading" :code="reading.code" hint="Add this to createSession" action="Copy the description" />
    </div>
  </section>
</template>

<style scoped>
h2 {
  flex: 1;
}
textarea {
  padding: 8px 10px;
  border: 1px solid var(--edge);
  border-radius: 8px;
  background: var(--card);
  color: var(--ink);
  font: 12.5px/19px var(--mono);
  resize: vertical;
}
table {
  width: 100%;
  table-layout: fixed;
}
th {
  color: var(--muted);
  font-weight: 400;
  text-align: left;
}
td,
.error {
  padding-right: 10px;
  overflow-wrap: anywhere;
}
@media (max-width: 560px) {
  /* iOS zooms in on a smaller field. */
  textarea {
    font-size: 16px;
  }
}
</style>
