<script>
import { api } from './api'
import { session } from './session'

export default {
  globalData: { auth: session.getState() },
  onLaunch() {
    session.subscribe((state) => {
      getApp().globalData.auth = state
    })
    if (session.getState().status !== 'signedIn') return
    // The hooks report a failure.
    api.get('/profile').then(
      ({ user }) => session.setProfile({ user }),
      () => {},
    )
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
