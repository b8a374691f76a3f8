import { compilePattern } from '../base/path-pattern'
import { reject } from './check-input'

/** Whether a path matches an Ant-style pattern, as in Spring. It strips no query and resolves no `..`. */
export function matchesPath(pattern: string, path: string): boolean {
  if (typeof pattern !== 'string' || typeof path !== 'string')
    reject('matchesPath() takes two strings: a pattern and a path.')
  return compilePattern(pattern)(path)
}
