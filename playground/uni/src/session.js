import { createSession } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browserRunId, browserTabs } from 'tokenlatch/browser'
import { createUniClient, uniApp, uniLogin } from 'tokenlatch/uni'

// The compiler fixes UNI_PLATFORM, so mini-program bundles hold none of the browser's code.
const platform = uniApp(process.env.UNI_PLATFORM === 'h5' ? { tabs: browserTabs(), runId: browserRunId } : {})

export const session = createSession({
  platform,
  apiUrl: import.meta.env.VITE_API_URL,
  backend: dualToken(),
  loginUrl: '/pages/login',
  publicPaths: ['/user/user/login'],
  optionalPaths: ['/news'],
  reauthenticate: uniLogin({ url: '/user/user/login' }),
})

export const api = createUniClient(session)
