import { createApp, watch } from 'vue'
import { keepingDrafts } from './drafts'
import { launch } from './launch'
import ChoiceBar from './setup/ChoiceBar.vue'
import { createChoices, type Choices } from './setup/choices'
import './style.css'

// The choices live outside the stage, so that a select keeps the focus while the stage is built anew.
const choices = createChoices()
createApp(ChoiceBar, { choices, onChoose: (change: Partial<Choices>) => Object.assign(choices, change) }).mount(
  '#choices',
)

let stop = launch({ ...choices })
watch(
  () => ({ ...choices }),
  (next, previous) => {
    keepingDrafts(stop)
    // An address of one routing style means nothing to the other.
    if (next.routing !== previous.routing) history.replaceState(null, '', '/')
    stop = launch(next)
  },
)
