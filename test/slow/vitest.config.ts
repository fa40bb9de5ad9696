import { defineConfig } from 'vitest/config';

// These build whole projects and start many runners, so they are not a part of `npm test`.
export default defineConfig({
  test: {
    include: ['test/slow/*.slow.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 300_000,
    hookTimeout: 180_000,
    maxWorkers: 3,
  },
});
