<template>
  <view class="page">
    <view class="row">Filter: {{ filter }}</view>
    <view class="row">{{ orders }}</view>
    <view class="row">{{ receipt }}</view>
    <button class="row" @click="load">Load ten orders</button>
    <button class="row" @click="upload">Upload a receipt</button>
    <button class="row" @click="download">Download the invoice</button>
  </view>
</template>

<script>
import { api } from '../session'

const describe = (error) => `Failed: ${error.code ?? error.errMsg}`

export default {
  name: 'OrdersPage',
  data: () => ({ filter: '', orders: '', receipt: '' }),
  onLoad({ filter = 'all' }) {
    // WeChat leaves a page's options encoded.
    this.filter = process.env.UNI_PLATFORM === 'mp-weixin' ? decodeURIComponent(filter) : filter
    this.load()
  },
  methods: {
    async load() {
      this.orders = 'Loading…'
      try {
        const replies = await Promise.all(Array.from({ length: 10 }, (_, id) => api.get(`/orders/${id}`)))
        this.orders = `${replies.length} orders of ${replies[0].data.data.user.username}`
      } catch (error) {
        this.orders = describe(error)
      }
    },
    upload() {
      uni.chooseImage({
        count: 1,
        success: ({ tempFilePaths }) => {
          const task = api.uploadFile({
            url: '/receipts',
            filePath: tempFilePaths[0],
            name: 'file',
            fileType: 'image',
            success: ({ data }) => {
              this.receipt = `Uploaded ${JSON.parse(data).data.request.body.file.size} bytes`
            },
            fail: (error) => {
              this.receipt = describe(error)
            },
          })
          task.onProgressUpdate(({ progress }) => {
            this.receipt = `Uploading: ${progress}%`
          })
        },
      })
    },
    async download() {
      this.receipt = await api.downloadFile({ url: '/invoice' }).then(() => 'Invoice saved', describe)
    },
  },
}
</script>
