export default {
  mutate: ['src/**/*.ts', '!src/types/**'],
  plugins: ['./test/mutation/runner.js'],
  testRunner: 'bundle',
  coverageAnalysis: 'perTest',
  buildCommand: 'node test/mutation/bundle-suite.js',
  // A timeout counts as a kill, so a busy machine must not cause one.
  timeoutMS: 30_000,
  // Copies of the suite are never freed.
  maxTestRunnerReuse: 150,
  ignorePatterns: ['playground', 'dist'],
  reporters: ['clear-text', 'progress-append-only', 'html', 'json'],
  clearTextReporter: { reportTests: false, reportMutants: false },
  thresholds: { high: 90, low: 85, break: 85 },
}
