import { setCookieHeader } from './cookie-jar'
import type { Answer, Call } from './types/dialect'

async function readMultipart(request: Request): Promise<Record<string, unknown>> {
  const entries: [string, FormDataEntryValue][] = []
  const form = await request.formData()
  form.forEach((value, name) => entries.push([name, value]))
  const fields = new Map<string, unknown[]>()
  for (const [name, value] of entries) {
    const field =
      typeof value === 'string'
        ? value
        : { name: value.name, type: value.type, size: value.size, text: await value.text() }
    fields.set(name, [...(fields.get(name) ?? []), field])
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.length > 1 ? values : values[0]]))
}

/** Goes by the content type alone, as a real server does: JSON sent as text/plain has no fields. */
export async function readBody(request: Request): Promise<Pick<Call, 'body' | 'json' | 'form'>> {
  const type = request.headers.get('content-type')?.toLowerCase() ?? ''
  const empty = { body: undefined, json: {}, form: {} }
  if (request.method === 'GET' || request.method === 'HEAD') return empty
  if (type.startsWith('multipart/form-data'))
    return { ...empty, body: await readMultipart(request).catch(() => undefined) }
  const text = await request.text()
  if (!text) return empty
  if (type.startsWith('application/x-www-form-urlencoded')) {
    const form = Object.fromEntries(new URLSearchParams(text))
    return { ...empty, body: form, form }
  }
  try {
    if (/^application\/(\S+\+)?json/.test(type))
      return { ...empty, body: JSON.parse(text), json: Object(JSON.parse(text)) }
  } catch {
    // Broken JSON is logged as the text that it is.
  }
  return { ...empty, body: text }
}

export function toResponse({ status = 200, headers = {}, body, cookies = {} }: Answer, method: string): Response {
  const own = body instanceof Response ? body : undefined
  const head = new Headers(own?.headers)
  if (!own && body !== undefined) head.set('content-type', 'application/json')
  for (const [name, value] of Object.entries(headers)) {
    if (value === null) head.delete(name)
    else head.set(name, value)
  }
  for (const [name, value] of Object.entries(cookies)) head.append('set-cookie', setCookieHeader(name, value))
  const init = { status: own?.status ?? status, statusText: own?.statusText, headers: head }
  if (method === 'HEAD' || body === undefined || [204, 205, 304].includes(init.status)) return new Response(null, init)
  if (own) return new Response(own.body, init)
  const text = JSON.stringify(body)
  // A Response made from a string gives itself a content type, and one made from bytes does not.
  return new Response(head.has('content-type') ? text : new TextEncoder().encode(text), init)
}
