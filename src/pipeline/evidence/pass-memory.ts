import type { EarlierPass } from '../../reuse/reuse-cache.js';
import type { RouteLoad } from '../../capture/attempt/capture-route.js';
import type { Check } from '../plan/checks.js';
import { withoutOrigin } from '../run/reuse-key.js';
import type { Run } from '../run/run.js';

/** One check's place in the reuse cache. */
export interface PassMemory {
  recall(expectedHash: string): Promise<EarlierPass | undefined>;
  remember(expectedHash: string, pass: EarlierPass): Promise<void>;
}

/** Gives nothing if the check's pass may not be reused. */
export async function passMemory(
  { conditions: common, cache, capture }: Run,
  { id, screen, masks }: Check,
  load: RouteLoad,
  withHtml: boolean,
): Promise<PassMemory | undefined> {
  // What a post-processor does cannot be checked without the page's HTML.
  if (common === undefined || load.postProcess) return undefined;
  const renderer = await capture.browsers.renderer(screen.browser);
  const conditions = (hash: string): string =>
    withoutOrigin(JSON.stringify([common, renderer, hash, load, masks, withHtml]), capture.settings);
  return {
    recall: (hash) => cache.read(id, conditions(hash)),
    remember: (hash, pass) => cache.write(id, conditions(hash), pass),
  };
}
