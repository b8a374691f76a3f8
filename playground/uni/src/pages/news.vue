<template>
  <view class="page">
    <view class="row">{{ greeting }}</view>
    <button class="row" @click="openOrders">My orders</button>
    <button v-if="reader" class="row" @click="signOut">Sign out</button>
  </view>
</template>

<script>
import { api } from '../api'
import { session } from '../session'

export default {
  name: 'NewsPage',
  data: () => ({ greeting: 'Loading…', reader: undefined }),
  onShow() {
    this.load()
  },
  methods: {
    // An optional path: it serves guests too, and never leads to the login page.
    async load() {
      try {
        this.reader = (await api.get('/news', {}, { custom: { quiet: true } })).user?.username
        this.greeting = `News for ${this.reader ?? 'a guest'}`
      } catch (error) {
        this.greeting = `No news: ${error.errMsg}`
      }
    },
    openOrders() {
      uni.navigateTo({ url: `/pages/orders?filter=${encodeURIComponent('paid & sent')}` })
    },
    async signOut() {
      await session.signOut()
      await this.load()
    },
  },
}
</script>
