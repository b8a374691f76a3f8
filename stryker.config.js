export default {
  mutate: ['src/**/*.ts', '!src/types/**'],
  testRunner: 'vitest',
  buildCommand: 'node test/mutation/bundle-suite.js',
  vitest: { configFile: 'test/mutation/vitest.config.js', related: false },
  ignorePatterns: ['playground', 'dist'],
  reporters: ['clear-text', 'progress-append-only', 'html', 'json'],
  clearTextReporter: { reportTests: false, reportMutants: false },
  thresholds: { high: 90, low: 85, break: 85 },
}
