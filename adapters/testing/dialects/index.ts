import { expectOneOf } from '../misuse'
import type { Dialect } from '../types/dialect'
import type { DialectName } from '../types/options'
import { bearer } from './bearer'
import { casGateway } from './cas-gateway'
import { dualToken } from './dual-token'
import { oauth2 } from './oauth2'
import { saToken } from './sa-token'
import { slidingToken } from './sliding-token'
import { yudao } from './yudao'

export function findDialect(name: DialectName): Dialect {
  const dialects = { dualToken, oauth2, casGateway, slidingToken, saToken, yudao, bearer }
  expectOneOf('dialect', name ?? null, Object.keys(dialects))
  return dialects[name]
}
