import { readFileSync, writeFileSync } from 'node:fs'
import { buildScriptTag } from './build-script-tag.js'

const { unpkg } = JSON.parse(readFileSync('package.json', 'utf8'))

writeFileSync(unpkg, await buildScriptTag())
