import { defineConfig } from 'vitest/config';

// These need the history in git and build every release, so they are not a part of `npm test`.
export default defineConfig({
  test: {
    include: ['test/compat/*.compat.ts'],
    setupFiles: ['test/support/setup.ts'],
    globalSetup: ['test/compat/build.ts'],
    testTimeout: 300_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
  },
});
