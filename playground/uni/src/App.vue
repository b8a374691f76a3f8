<script>
import { session } from './session'

export default {
  globalData: { auth: session.getState() },
  onLaunch() {
    session.subscribe((state) => {
      getApp().globalData.auth = state
    })
  },
}
</script>

<style>
.page {
  padding: 16px;
  font-family: sans-serif;
}
.row {
  margin-bottom: 12px;
}
.field {
  padding: 8px;
  border: 1px solid #ccc;
  border-radius: 4px;
}
</style>
