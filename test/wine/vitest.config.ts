import { defineConfig } from 'vitest/config';

// Node for Windows under Wine, with a Linux browser through `connect`.
export default defineConfig({
  test: {
    include: ['test/wine/*.wine.ts'],
    setupFiles: ['test/support/setup.ts'],
    globalSetup: ['test/wine/set-up.ts', 'test/packed/pack.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
