// Runs in a project that has installed tokenlatch: node main.mjs <scenario> <import|require>
import { createRequire } from 'node:module'

const [name, loader] = process.argv.slice(2)
const require = createRequire(import.meta.url)
const { default: scenario } = await import(`./scenarios/${name}.mjs`)

await scenario(async (id) => (loader === 'import' ? import(id) : require(id)))
