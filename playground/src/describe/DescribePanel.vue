<script setup lang="ts">
import { computed } from 'vue'
import { useDraft } from '../drafts'
import CodeBlock from '../setup/CodeBlock.vue'
import { FIELDS, inspect, type FieldName, type Picks } from './inspect'
import PathMenu from './PathMenu.vue'
import { pathsOf } from './paths'

const EXAMPLE = JSON.stringify(
  { code: 0, data: { token: 'example-access-1', refresh_token: 'example-refresh-1', ttl: 900, account: { id: 7 } } },
  null,
  2,
)

const text = useDraft('reply', '')
/** The `code` of each field's path. */
const chosen = useDraft<Partial<Record<FieldName, string>>>('paths', {})
const paths = computed(() => pathsOf(text.value))
/** A pick for an earlier reply does not count if this one has no such path. */
const picks = computed<Picks>(() =>
  Object.fromEntries(
    FIELDS.flatMap((name) => paths.value.filter(({ code }) => code === chosen.value[name]).map((path) => [name, path])),
  ),
)
const inspection = computed(() => (text.value.trim() ? inspect(text.value, picks.value) : undefined))
const reading = computed(() => (inspection.value?.kind === 'read' ? inspection.value : undefined))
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
            <PathMenu :name="name" :paths="paths" :picked="picks[name]" @pick="chosen[name] = $event?.code" />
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
th[scope='col']:first-child {
  width: 110px;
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
  /* Three columns leave a path no room, so each menu gets a line of its own. */
  tr {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 2px 10px;
    margin-bottom: 10px;
  }
  tr:first-child {
    display: none;
  }
  td {
    padding-right: 0;
    text-align: right;
  }
  td:first-of-type {
    grid-area: 2 / span 2;
    text-align: left;
  }
}
</style>
