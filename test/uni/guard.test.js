// How the guard navigates is tested on uni-app's own interceptors, in test/uni-runtimes.
import { expect, it } from 'vitest'
import { openApp } from './app.js'

const rules = () => 'allow'

it.each([
  [undefined, 'must be an object with any of: rules, forbiddenPath'],
  [{ rules: [{ match: '/**', login: true }] }, 'what createRouteRules() returns'],
  [{ rules, forbiddenPath: 'pages/no' }, 'starting with "/"'],
  [{ rules, loginPath: '/pages/login' }, 'has no "loginPath"'],
  [{ rules }, "needs uni-app's uni.addInterceptor"],
])('names what is wrong with guardPages(session, %j)', async (options, message) => {
  const { lib, session } = await openApp('WeChat')
  expect(() => lib.guardPages(session, options)).toThrow(message)
})
