import { loginUrlOf, type Choices } from './choices'
import { API_URL, DIALECTS, type Dialect } from './dialects'
import { STORAGES } from './storages'

const indent = (code: string): string => code.replaceAll('\n', '\n  ')

function imports({ dialect, transport, storage }: Choices): string[] {
  const names: Record<string, string[]> = {
    tokenlatch: ['createSession'],
    'tokenlatch/backends': [dialect],
    'tokenlatch/browser': ['browser'],
    [`tokenlatch/${transport}`]: [transport === 'axios' ? 'attachAxios' : 'createFetch'],
  }
  const { code = '', from } = STORAGES[storage]
  if (from) names[from] = [...(names[from] ?? []), code.slice(0, code.indexOf('('))]
  const lines = Object.keys(names)
    .sort()
    .map((entry) => `import { ${names[entry]?.join(', ')} } from '${entry}'`)
  return transport === 'axios' ? ["import axios from 'axios'", ...lines] : lines
}

function session(choices: Choices): string[] {
  const dialect = DIALECTS[choices.dialect]
  const storage = STORAGES[choices.storage].code
  return [
    'export const session = createSession({',
    '  platform: browser(),',
    `  apiUrl: '${API_URL}',`,
    `  backend: ${indent(dialect.code)},`,
    ...(storage ? [`  storage: ${indent(storage)},`] : []),
    `  loginUrl: '${loginUrlOf(choices)}',`,
    `  publicPaths: ['${dialect.loginPath}'],`,
    '})',
  ]
}

const CLIENTS = {
  axios: ['export const api = axios.create({ baseURL: session.apiUrl })', 'attachAxios(session, api)'],
  fetch: ['export const api = createFetch(session)'],
}

function signIn({ loginPath, loginForm }: Dialect, transport: Choices['transport']): string[] {
  const fixed = Object.entries(loginForm ?? {})
    .map(([name, value]) => `  ${name}: '${value}',\n`)
    .join('')
  const fields = fixed ? `{\n${fixed}  username,\n  password,\n}` : '{ username, password }'
  const jsonBody = transport === 'fetch' ? `JSON.stringify(${fields})` : fields
  const body = loginForm ? `new URLSearchParams(${fields})` : jsonBody
  const call = {
    axios: [`const reply = await api.post('${loginPath}', body)`, 'await session.signIn(reply.data)'],
    fetch: [
      `const reply = await api(\`\${session.apiUrl}${loginPath}\`, {`,
      "  method: 'POST',",
      ...(loginForm ? [] : ["  headers: { 'content-type': 'application/json' },"]),
      '  body,',
      '})',
      'await session.signIn(await reply.json())',
    ],
  }[transport]
  const lines = [`const body = ${body}`, ...call].map((line) => `  ${indent(line)}`)
  return ['export async function signIn(username: string, password: string) {', ...lines, '}']
}

/** A whole module that an app with these choices can start from. */
export function setupCode(choices: Choices): string {
  const { dialect, transport } = choices
  const parts = [imports(choices), session(choices), CLIENTS[transport], signIn(DIALECTS[dialect], transport)]
  return `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`
}
