// Every file here reads Vue from its namespace. Vue 2.6 has no named exports, so a named import would fail the build
// with no word of versions. Bundlers still drop what is not read.
import * as Vue from 'vue'
import { reject } from '../../src/access/check-input'
import { advice } from '../../src/base/errors'

export function checkVue(): void {
  if (Vue.version?.startsWith('2.') || !Vue.shallowRef) {
    reject('tokenlatch/vue needs Vue 3.3 or later.' + advice('For Vue 2, see docs/vue.md.'))
  }
}
