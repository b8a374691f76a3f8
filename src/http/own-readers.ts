import type { Report } from '../types/backend'

/** A backend's `classify` or `readGrant`. The package's own take a reporter too. The app's get one argument, as released. */
type Reader<Input, Result> = (input: Input, report?: Report) => Result

export const asOwnReader = <Input, Result>(read: Reader<Input, Result>): Reader<Input, Result> =>
  Object.assign(read, { isOwn: true })

export const isOwnReader = (read: object | undefined): boolean => !!read && 'isOwn' in read

export function withReport<Input, Result>(read: Reader<Input, Result>, report: Report): (input: Input) => Result {
  return isOwnReader(read) ? (input) => read(input, report) : read
}
