import { defineConfig } from 'vitest/config';

// These install frameworks from the registry, so they are not a part of `npm test`.
export default defineConfig({
  test: {
    include: ['test/apps/*.apps.ts'],
    setupFiles: ['test/support/setup.ts'],
    globalSetup: process.env.APPS_FOLDER ? [] : ['test/packed/pack.ts'],
    testTimeout: 1_800_000,
    hookTimeout: 900_000,
    reporters: ['verbose'],
  },
});
