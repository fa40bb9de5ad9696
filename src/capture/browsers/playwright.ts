import { createRequire } from 'node:module';
import type { Browser, BrowserType } from 'playwright';
import type { Config } from '../../config/types.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { BrowserName } from '../../model/viewport.js';

export type Endpoint = Exclude<Config['connect'], string | undefined>;

/** Playwright takes half a second to load, so it is loaded on first use. */
export function browserType(name: BrowserName): BrowserType {
  return (createRequire(import.meta.url)('playwright') as Record<BrowserName, BrowserType>)[name];
}

export async function connectTo(name: BrowserName, { wsEndpoint, ...options }: Endpoint): Promise<Browser> {
  try {
    return await browserType(name).connect(wsEndpoint, { ...options, timeout: 30_000 });
  } catch (error) {
    // The rest of the address is often a key.
    const { origin } = new URL(wsEndpoint);
    throw new RouteproofError(
      `Could not connect to ${name} at ${origin}: ${messageOf(error).replaceAll(wsEndpoint, origin)}\n` +
        'Start "npx playwright run-server" there, in the same Playwright version as here.',
    );
  }
}
