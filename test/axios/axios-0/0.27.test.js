import { vi } from 'vitest'
import { describeTransport } from './suites.js'

vi.mock('axios', () => import('axios-0.27'))

describeTransport(27)
