import { defineStore } from 'pinia'
import { isAuthError } from 'tokenlatch'
import { ref } from 'vue'
import { session } from './api.js'

export const useToast = defineStore('toast', () => {
  const text = ref('')

  function show(message) {
    text.value = message
  }

  function showError(error) {
    // Each request of a dead session fails, but `signedOut` comes once.
    if (!isAuthError(error)) show(error.message)
  }

  session.on('signedOut', ({ why }) => show(why === 'signOut' ? '' : 'Your session has ended. Sign in again.'))
  session.on('signedIn', () => show(''))

  return { text, show, showError }
})
