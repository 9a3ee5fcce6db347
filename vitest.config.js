import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/report-missing-peers.ts'],
    setupFiles: ['test/support/isolate.ts'],
    // These only end a hung test; nothing here measures speed.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    // Alpine sometimes drops a key typed just as its prompt appears. The report names each test that needed a retry.
    retry: process.env.CI === 'true' ? 2 : 0,
  },
});
