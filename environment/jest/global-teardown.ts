import type { tearDown } from './owner.js';

export default async (...args: Parameters<typeof tearDown>): Promise<void> =>
  (await import('./owner.js')).tearDown(...args);
