// Each provider's block in docs/oidc.md, against oidc-provider with that provider's behaviour set or added.
import { describe, expect, it } from 'vitest'
import {
  answering,
  burst,
  claimsOf,
  faultOnce,
  finish,
  forgeClaims,
  ignorePromptLogin,
  providerBlock,
  statusOf,
  stored,
  useOidcSite,
} from './site.js'

const WELL_KNOWN = '/.well-known/openid-configuration'
const API = 'https://api.example.com'
const ALWAYS_REFRESHES = { issueRefreshToken: () => true }

const refresh = (page) => page.evaluate(() => window.session.refresh())
const stateOf = (page) => page.evaluate(() => window.session.getState())
const audienceOf = async (page) => claimsOf((await stored(page)).accessToken).aud

/** The setting under which oidc-provider gives JWTs for an API. */
const jwtsForApi = (scope, more) => ({
  resourceIndicators: { getResourceServerInfo: () => ({ scope, accessTokenFormat: 'jwt' }), ...more },
})

/** Moves the discovery document under `path`, with these changes. */
function serveDocumentAt({ provider }, path, changes) {
  provider.faults[WELL_KNOWN] = (context) => void (context.status = 404)
  provider.faults[path + WELL_KNOWN] = async (context, next) => {
    context.req.url = WELL_KNOWN
    await next()
    Object.assign(context.body, changes)
  }
}

/** Wraps the middleware that this path has already, if any. */
function addFault({ provider }, path, middleware) {
  const earlier = provider.faults[path] ?? ((_, next) => next())
  provider.faults[path] = (context, next) => middleware(context, () => earlier(context, next))
}

function refuseTokenRequests(site, isRefused, error) {
  addFault(site, '/token', async (context, next) => {
    await next()
    if (isRefused(context.oidc?.body ?? {})) answering(400, { error })(context)
  })
}

describe("the manual's block for", { timeout: 60_000 }, () => {
  const startSite = useOidcSite()

  async function start(heading, { issuerPath = '', client, ...options } = {}) {
    const settings = {}
    const site = await startSite(settings, { issuerPath, client: { client_id: 'app', ...client }, ...options })
    settings.block = providerBlock(heading, site.provider.origin)
    if (/\w$/.test(issuerPath)) serveDocumentAt(site, issuerPath)
    return { ...site, settings }
  }

  async function logOut(site, page) {
    await page.evaluate(() => void window.session.logout())
    await page.getByRole('button', { name: 'Yes, sign me out' }).click()
    await page.waitForURL(`${site.origin}/bye`)
    await page.waitForFunction(() => window.finish)
    expect([await statusOf(page), site.logged]).toEqual(['signedOut', []])
  }

  async function refreshAndLogOut(site, page) {
    await refresh(page)
    expect([await burst(page, 1), site.provider.counts.refreshes]).toEqual([['ann'], 1])
    await logOut(site, page)
  }

  it('oidc-provider', async () => {
    const site = await start('oidc-provider')
    await refreshAndLogOut(site, await site.signedIn())
  })

  describe('Logto', () => {
    const startLogto = () => start('Logto', { issuerPath: '/oidc', features: jwtsForApi('read:orders') })

    it("gets the API's token at login and at a refresh", async () => {
      const site = await startLogto()
      const page = await site.signedIn()
      const atLogin = await audienceOf(page)
      await refresh(page)
      expect([atLogin, await audienceOf(page)]).toEqual([API, API])
      await logOut(site, page)
    })

    it('keeps to the resource that a login has named, after a reload too', async () => {
      const site = await startLogto()
      const page = await site.open()
      await site.toCallback(page, { params: { resource: 'https://other.example.com' } })
      await finish(page)
      await page.goto('/')
      await refresh(page)
      expect(await audienceOf(page)).toBe('https://other.example.com')
    })
  })

  it('Keycloak', async () => {
    let roles = ['clerk']
    const site = await start('Keycloak', {
      issuerPath: '/realms/shop',
      features: jwtsForApi('profile', { defaultResource: () => API, useGrantedResource: () => true }),
      configuration: { ...ALWAYS_REFRESHES, extraTokenClaims: () => ({ realm_access: roles && { roles } }) },
    })
    const page = await site.signedIn()
    expect((await stateOf(page)).roles).toEqual(['clerk'])
    for (roles of [['clerk', 'boss'], undefined]) {
      await refresh(page)
      expect((await stateOf(page)).roles).toEqual(roles ?? [])
    }
    await logOut(site, page)
  })

  it('Auth0', async () => {
    const site = await start('Auth0', {
      issuerPath: '/',
      features: jwtsForApi('profile', { useGrantedResource: () => true }),
      configuration: ALWAYS_REFRESHES,
    })
    addFault(site, '/auth', (context, next) => {
      context.query = { ...context.query, resource: context.query.audience }
      return next()
    })
    const page = await site.signedIn()
    await refresh(page)
    expect(await audienceOf(page)).toBe(API)
    await logOut(site, page)
  })

  describe('Entra', () => {
    const TENANT = { tid: 'your-tenant-id' }

    async function startEntra(heading, tenant = TENANT) {
      const configuration = {
        scopes: ['openid', 'profile', 'offline_access', 'api://app/orders'],
        claims: { openid: ['sub', 'tid'] },
        findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId, ...tenant }) }),
      }
      const site = await start(heading, { issuerPath: '/your-tenant-id/v2.0', configuration })
      const document = { cloud_instance_name: 'microsoftonline.com' }
      serveDocumentAt(site, '/your-tenant-id/v2.0', document)
      serveDocumentAt(site, '/common/v2.0', { ...document, issuer: `${site.provider.origin}/{tenantid}/v2.0` })
      addFault(site, '/auth', (context, next) => {
        const { prompt = '' } = context.query
        if (prompt.includes(' ')) return void (context.body = 'AADSTS90023')
        // Entra grants offline_access without this word.
        context.query = { ...context.query, prompt: `${prompt} consent`.trim() }
        return next()
      })
      refuseTokenRequests(site, (form) => form.grant_type === 'refresh_token' && !form.scope, 'invalid_request')
      return site
    }

    it.each(['Entra', 'Entra, any tenant'])('%s logs in, refreshes and logs out', async (heading) => {
      const site = await startEntra(heading)
      await refreshAndLogOut(site, await site.signedIn())
    })

    it.each([{ tid: 'another' }, {}])('any tenant: rejects an ID token with %j for its tenant', async (claims) => {
      const site = await startEntra('Entra, any tenant', claims)
      const page = await site.open()
      await site.toCallback(page)
      expect([await finish(page), await statusOf(page)]).toMatchObject([{ reason: 'invalid_response' }, 'signedOut'])
    })

    it("any tenant: ends the session if a refresh gives another tenant's ID token", async () => {
      const site = await startEntra('Entra, any tenant')
      const page = await site.signedIn()
      forgeClaims(site, { tid: 'another', iss: `${site.provider.origin}/another/v2.0` })
      await expect(refresh(page)).rejects.toThrow(/id_token/)
    })

    it("after a sign-out, gets prompt=login in place of the app's own", async () => {
      const site = await startEntra('Entra')
      site.settings.block = site.settings.block.replace('tokenParams', 'params: { prompt: "consent" }, $&')
      const page = await site.open()
      const asking = page.waitForRequest(/\/auth\?/)
      await page.evaluate(() => window.session.signOut().then(() => window.session.requireLogin()))
      expect(new URL((await asking).url()).searchParams.get('prompt')).toBe('login')
    })
  })

  it('Azure AD B2C', async () => {
    const site = await start('Azure AD B2C', { issuerPath: '/your-tenant-id/v2.0/', configuration: ALWAYS_REFRESHES })
    serveDocumentAt(site, '/shop.onmicrosoft.com/B2C_1_signin/v2.0')
    await refreshAndLogOut(site, await site.signedIn())
  })

  it('Cognito', async () => {
    const site = await start('Cognito', { issuerPath: '/your-pool-id', configuration: ALWAYS_REFRESHES })
    forgeClaims(site, { 'cognito:groups': ['clerk'] })
    site.provider.faults['/session/end'] = (context) => {
      const { client_id: clientId, logout_uri: logoutUri } = context.query
      if (clientId === 'app' && logoutUri === 'https://app.example.com/') context.redirect(`${site.origin}/bye`)
      else context.status = 400
    }
    const page = await site.signedIn()
    await refresh(page)
    expect([(await stateOf(page)).roles, await burst(page, 1)]).toEqual([['clerk'], ['ann']])
    await page.evaluate(() => void window.session.logout())
    await page.waitForURL(`${site.origin}/bye`)
  })

  it('Google', async () => {
    const site = await start('Google', {
      client: {
        client_secret: 'not-a-secret',
        token_endpoint_auth_method: 'client_secret_post',
        post_logout_redirect_uris: undefined,
      },
      features: { rpInitiatedLogout: { enabled: false } },
      configuration: ALWAYS_REFRESHES,
    })
    const page = await site.signedIn()
    faultOnce(site, '/token', answering(400, { error: 'internal_failure' }))
    await refresh(page)
    expect([site.calls('/token').map(({ status }) => status), await burst(page, 1)]).toEqual([[200, 400, 200], ['ann']])
    await page.evaluate(() => void window.session.logout())
    await page.waitForURL(`${site.origin}/bye`)
    expect(site.provider.counts.revokedGrants).toBe(1)
  })

  it('Spring Authorization Server', async () => {
    const site = await start('Spring Authorization Server')
    ignorePromptLogin(site, { ageSeconds: 0 })
    const page = await site.signedIn()
    const { accessToken, refreshToken } = await stored(page)
    await site.provider.expire(accessToken)
    await page.evaluate(() => void window.whoAmI())
    await page.waitForURL(/\/callback/)
    await page.waitForFunction(() => window.finish)
    expect([refreshToken, await finish(page), await burst(page, 1)]).toEqual([undefined, '/', ['ann']])

    const { logoutHint } = await stored(page)
    await logOut(site, page)
    expect(site.calls('/session/end')[0].query.id_token_hint).toBe(logoutHint)

    await page.evaluate(() => window.session.requireLogin())
    await page.locator('[name=password]').waitFor()
  })
})
