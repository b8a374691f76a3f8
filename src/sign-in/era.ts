import type { Era } from '../types/core'

export const newEra = (id?: string): Era => ({ id, prompts: new Map(), stubborn: new Map() })
