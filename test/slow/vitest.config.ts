import { defineConfig } from 'vitest/config';
import usual from '../../vitest.config.js';

// These start many runners or wait in real time, so they are not a part of `npm test`.
export default defineConfig({
  test: { ...usual.test, include: ['test/**/*.slow.ts'], testTimeout: 300_000 },
});
