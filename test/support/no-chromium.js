// Stands in for chromium.js in the quick run, so that browser suites are skipped wherever they are.
export const chromiumPath = undefined
export const launchOptions = {}

export function launchChromium() {
  throw new Error('The quick run has no browser. Guard this suite with describe.skipIf(!chromiumPath).')
}
