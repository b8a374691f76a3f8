// It stands at the package's root, where bundlers that ignore `exports` and build steps that copy it will look.
import { writeFileSync } from 'node:fs'
import { buildRefreshWorker } from './build-refresh-worker.js'

writeFileSync('refresh-worker.js', await buildRefreshWorker())
