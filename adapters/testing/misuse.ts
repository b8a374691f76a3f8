export const misuse = (message: string): TypeError => new TypeError(`tokenlatch/testing: ${message}`)

export function expectOneOf(name: string, value: unknown, values: readonly unknown[]): void {
  if (value !== undefined && !values.includes(value)) {
    throw misuse(`${name} must be one of ${values.join(', ')}, not ${JSON.stringify(value)}`)
  }
}

/** A misspelt key would otherwise leave a test passing against a laxer server than its author meant. */
export function expectKeys(name: string, value: unknown, keys: readonly string[]): void {
  if (typeof value !== 'object' || !value || Array.isArray(value)) throw misuse(`${name} must be an object`)
  const [unknown] = Object.entries(value).find(([key, item]) => item !== undefined && !keys.includes(key)) ?? []
  if (unknown) throw misuse(`${name} takes no '${unknown}'. It takes ${keys.join(', ')}`)
}

export function expectAtLeast(name: string, value: unknown, least: number): void {
  if (value !== undefined && !(typeof value === 'number' && value >= least)) {
    throw misuse(`${name} must be a number, ${least} or more`)
  }
}
