import { pagesLoaded } from './manual-pages.js'

await pagesLoaded
await import('manual:react.md#React Router')
