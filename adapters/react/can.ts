import { createElement, Fragment, type ReactElement, type ReactNode } from 'react'
import type { Need } from './register'
import { useAuth } from './use-auth'
import { useKnownProps } from './use-known-props'

interface CanProps {
  need: Need
  /** Shown to guests, and to users who do not meet `need`. */
  fallback?: ReactNode
  children?: ReactNode
}

/** Shows its children if the signed-in user meets `need`, else `fallback`. Shows neither while the session loads. */
export function Can(props: CanProps): ReactElement {
  const { need, fallback, children } = props
  const { status, can } = useAuth()
  useKnownProps('<Can>', props, ['need', 'fallback', 'children'])
  const isAllowed = can(need)
  const otherwise = status === 'loading' ? null : fallback
  // The key keeps the state of the children from passing to a fallback of the same type.
  return createElement(Fragment, { key: String(isAllowed) }, isAllowed ? children : otherwise)
}
