import { createUniClient } from 'tokenlatch/uni'
import { session } from './session'

let loading = 0

/** Calls give the reply's `data`. `custom: { quiet: true }` turns off the loading sign and the toast for one. */
export const api = createUniClient(session, {
  onRequest({ custom }) {
    if (custom?.quiet) return
    loading += 1
    if (loading === 1) uni.showLoading({ title: 'Working' })
  },
  onResponse({ statusCode, data }) {
    if (data.code !== 1) throw new Error(data.msg ?? `Status ${statusCode}`)
    return data.data
  },
  onComplete({ custom }) {
    if (custom?.quiet) return
    loading -= 1
    if (loading === 0) uni.hideLoading()
  },
  onError({ code, message }, { custom }) {
    const hasPopup = code === 'AUTH_INVALID' || code === 'TOKEN_INVALID'
    if (!hasPopup && !custom?.quiet) uni.showToast({ title: message ?? 'No connection', icon: 'none' })
  },
})
