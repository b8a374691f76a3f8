import { createElement, Fragment, useEffect, useState, type ReactElement, type ReactNode } from 'react'
import type { Session } from '../../src/types/session'
import { rootUrlOf } from '../routing/app-router'
import { connectionOf } from '../routing/find-connection'
import { warn } from '../warn'
import { useAuth } from './use-auth'
import { useHasSettled } from './use-has-settled'
import { useKnownProps } from './use-known-props'

const withoutQuery = (url: string): string => url.replace(/\?[^#]*/g, '')

interface RequireGuestProps {
  /** Where to go if there is no return address. Default: the connected router's root, or else '/'. */
  home?: string
  children?: ReactNode
}

function leave(session: Session, home: string | undefined): void {
  if (typeof location === 'undefined') return warn('<RequireGuest> can leave only in a browser. Navigate after signIn.')
  const connection = connectionOf(session)
  const root = connection ? rootUrlOf(connection.router, session) : '/'
  const url = session.getReturnUrl(home ?? root)
  const here = connection?.currentUrl() ?? location.href
  if (withoutQuery(new URL(url, location.href).href) === withoutQuery(here))
    return warn(`<RequireGuest> has nowhere to send a signed-in user, as it is on ${url} itself. Give it a home prop.`)
  if (!connection?.open(url)) location.replace(url)
}

/** Shows its children to a guest. Once any tab signs in, it leaves for the return address, unless the app navigates first. */
export function RequireGuest(props: RequireGuestProps): ReactElement {
  const { home, children } = props
  const { status, session } = useAuth()
  useKnownProps('<RequireGuest>', props, ['home', 'children'])
  const isLeaving = useHasSettled(session, status === 'signedIn')
  useEffect(() => {
    if (isLeaving && session.getState().status === 'signedIn') leave(session, home)
  }, [isLeaving, session, home])

  // The form must outlive its own `signIn`, to show a failure or to run its callbacks. A router removes it on arrival.
  const [hadGuest, setHadGuest] = useState(false)
  if (status === 'signedOut' && !hadGuest) setHadGuest(true)
  const isShown = hadGuest && !(isLeaving && !connectionOf(session))
  return createElement(Fragment, null, isShown ? children : null)
}
