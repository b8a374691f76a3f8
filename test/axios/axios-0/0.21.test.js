import { vi } from 'vitest'
import { describeTransport } from './suites.js'

vi.mock('axios', () => import('axios-0.21'))

describeTransport(21)
