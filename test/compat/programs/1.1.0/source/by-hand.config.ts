import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['by-hand.js'],
    environment: './environment.js',
    globalSetup: 'routeproof/global-setup',
    testTimeout: 120_000,
  },
});
