import { createElement, Fragment, useEffect, useState, type ReactElement, type ReactNode } from 'react'
import type { Session } from '../../src/types/session'
import { urlOf } from '../routing/app-router'
import { connectionOf } from '../routing/find-connection'
import { warn } from '../warn'
import { useAuth } from './use-auth'
import { useHasSettled } from './use-has-settled'
import { useKnownProps } from './use-known-props'

const withoutQuery = (url: string): string => url.replace(/\?[^#]*/g, '')

function leave(session: Session): void {
  if (typeof location === 'undefined') return warn('<RequireGuest> can leave only in a browser. Navigate after signIn.')
  const connection = connectionOf(session)
  const home = connection ? urlOf(connection.router, session, `${connection.router.base}/`) : '/'
  const url = session.getReturnUrl(home)
  const here = connection?.currentUrl() ?? location.href
  if (withoutQuery(new URL(url, location.href).href) === withoutQuery(here))
    return warn(
      `<RequireGuest> has nowhere to send a signed-in user, as it is on ${url} itself. Navigate after signIn.`,
    )
  if (!connection?.open(url)) location.replace(url)
}

/** Shows its children to a guest. Once any tab signs in, it leaves for the return address, unless the app navigates first. */
export function RequireGuest(props: { children?: ReactNode }): ReactElement {
  const { status, session } = useAuth()
  useKnownProps('<RequireGuest>', props, ['children'])
  const isLeaving = useHasSettled(session, status === 'signedIn')
  useEffect(() => {
    if (isLeaving && session.getState().status === 'signedIn') leave(session)
  }, [isLeaving, session])

  // The form's own `signIn(promise)` makes the status 'loading', and the form must outlive that to show a failure.
  const [isShown, setIsShown] = useState(status === 'signedOut')
  if (status !== 'loading' && isShown !== (status === 'signedOut')) setIsShown(status === 'signedOut')
  return createElement(Fragment, null, isShown ? props.children : null)
}
