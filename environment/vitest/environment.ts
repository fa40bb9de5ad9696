import { closeClient } from '../../src/worker/get-client.js';

/** For wiring by hand: Node's globals, and the pages of `visit` closed when the file has run. */
export default {
  name: 'routeproof',
  // Vitest 3 reads the first, and later versions the second.
  transformMode: 'ssr' as const,
  viteEnvironment: 'ssr',
  setup: (): { teardown(): Promise<void> } => ({ teardown: closeClient }),
};
