import type { setUp } from './owner.js';

// Jest loads this with `require`. The owner is an ES module, shared with the teardown.
export default async (...args: Parameters<typeof setUp>): Promise<void> =>
  (await import('./owner.js')).setUp(...args);
