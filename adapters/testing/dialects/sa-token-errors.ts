import type { Answer, Refusal } from '../types/dialect'
import type { Options, Settings } from '../types/settings'

interface Exception {
  name: string
  code: number
  message: string
}

/** The 34 of '1.34.0'. */
export const minorVersion = ({ version = '1.46' }: Options): number => Number(/^1\.(\d+)(\.\d+)?$/.exec(version)?.[1])

function notLogin({ fault, token }: Refusal, settings: Settings): Exception {
  const hasOldWording = minorVersion(settings) <= 34
  const exception = (code: number, message: string): Exception => ({ name: 'NotLoginException', code, message })
  const about = (code: number, words: string): Exception =>
    exception(code, `${hasOldWording ? 'Token' : 'token '}${words}：${token}`)
  if (fault === 'wrongPrefix' && !hasOldWording)
    return exception(11017, `未按照指定前缀提交 token，prefix=${settings.prefix}`)
  if (fault === 'missing' || fault === 'wrongPrefix')
    return exception(11011, hasOldWording ? '未能读取到有效Token' : '未能读取到有效 token')
  if (fault === 'idle') return about(11016, hasOldWording ? '已过期' : '已被冻结')
  if (fault === 'replaced') return about(11014, '已被顶下线')
  return fault === 'kicked' ? about(11015, '已被踢下线') : about(11012, '无效')
}

function toException(refusal: Refusal, settings: Settings): Exception {
  const { fault, wanted, route } = refusal
  const minor = minorVersion(settings)
  if (fault === 'permission') return { name: 'NotPermissionException', code: 11051, message: `无此权限：${wanted}` }
  if (fault === 'role') return { name: 'NotRoleException', code: 11041, message: `无此角色：${wanted}` }
  if (fault === 'banned') {
    return {
      name: 'DisableServiceException',
      code: 11061,
      message: minor < 31 ? '此账号已被封禁' : `此账号已被禁止访问服务：${wanted}`,
    }
  }
  if (fault === 'stepUp')
    return {
      name: 'NotSafeException',
      code: 11071,
      message: minor < 32 ? '二级认证失败' : `二级认证校验失败：${wanted}`,
    }
  // These versions run the route's own check without asking first whether anyone is logged in.
  if (route?.permission && minor >= 27 && minor <= 36) {
    return toException({ fault: 'permission', wanted: route.permission }, settings)
  }
  if (route?.stepUp && minor >= 32 && minor <= 37)
    return toException({ fault: 'stepUp', wanted: route.stepUp }, settings)
  return notLogin(refusal, settings)
}

function codeByType(exceptionName: string): number {
  if (exceptionName === 'NotLoginException') return 401
  if (exceptionName === 'NotSafeException') return 500
  return 403
}

/** Sa-Token throws, and each app's exception handler makes its own reply of that. */
export function saTokenRefusal(refusal: Refusal, settings: Settings): Answer {
  const { name, code, message } = toException(refusal, settings)
  const reply = (body: object): Answer => ({ outcome: refusal.fault, body: { ...body, data: null } })
  const release = `${Math.floor((refusal.remainingMs ?? 0) / 1000)}秒后解封`
  const isBanned = refusal.fault === 'banned'

  switch (settings.errors) {
    case 'reworded':
      if (isBanned) return reply({ code: 500, msg: `当前账号 ${refusal.wanted} 服务已被封禁 (level=1)：${release}` })
      return reply({ code: 500, msg: message.replace(/^无此/, '缺少') })
    case 'byType':
      return reply({ code: codeByType(name), msg: isBanned ? `账号被封禁：${release}` : message, dataCount: null })
    case 'ownCode':
      return reply({ code, msg: message })
    case 'text':
      return {
        ...reply({ code: 500, message: `cn.dev33.satoken.exception.${name}: ${message}` }),
        headers: { 'content-type': 'text/plain;charset=UTF-8' },
      }
    default:
      return reply({ code: 500, msg: message })
  }
}
