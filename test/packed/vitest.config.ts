import { defineConfig } from 'vitest/config';

// These install from the registry, so they are not a part of `npm test`.
export default defineConfig({
  test: {
    include: ['test/packed/*.packed.ts'],
    setupFiles: ['test/support/setup.ts'],
    globalSetup: ['test/packed/pack.ts'],
    testTimeout: 900_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
