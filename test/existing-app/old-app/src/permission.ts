import { router } from './router'
import { getToken } from './tokens'
import { useUserStore } from './user'

const WHITE_LIST = ['/login', '/about']

router.beforeEach(async (to) => {
  if (WHITE_LIST.includes(to.path)) return true
  const toLogin = { path: '/login', query: { redirect: to.fullPath } }
  if (!getToken()) return toLogin
  const user = useUserStore()
  try {
    if (!user.info) await user.loadInfo()
    return true
  } catch {
    user.reset()
    return toLogin
  }
})
