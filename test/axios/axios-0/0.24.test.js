import { vi } from 'vitest'
import { describeTransport } from './suites.js'

vi.mock('axios', () => import('axios-0.24'))

describeTransport(24)
