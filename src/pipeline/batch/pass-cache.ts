import type { RouteLoad } from '../../capture/attempt/capture-route.js';
import type { Check } from '../../check/check.js';
import type { EarlierPass } from '../../reuse/reuse-cache.js';
import { withoutOrigin } from '../../reuse/run-conditions.js';
import type { Run } from '../run/run.js';
import type { Batch } from './batch.js';

/** One check's entry in the reuse cache. */
export interface PassCache {
  read(): Promise<EarlierPass | undefined>;
  /** Whether the site would give the page of that pass again. */
  isFresh(pass: EarlierPass): Promise<boolean>;
  write(pass: EarlierPass): Promise<void>;
}

/** Gives nothing if the check's pass may not be reused. */
export async function passCacheOf(
  { conditions: ofRun, cache, capture, session }: Run,
  { id, screen, masks }: Check,
  load: RouteLoad,
  { freshness }: Batch,
): Promise<PassCache | undefined> {
  // What a post-processor does cannot be checked without the page's HTML.
  if (ofRun === undefined || load.postProcess) return undefined;
  const renderer = await capture.browsers.renderer(screen.browser);
  const withHtml = session.lifecycle.has('afterRender');
  const conditions = withoutOrigin(
    JSON.stringify([ofRun, renderer, load, masks, withHtml]),
    capture.settings,
  );
  const write = (pass: EarlierPass): Promise<void> => cache.write(id, conditions, pass);
  return {
    read: () => cache.read(id, conditions),
    write,
    async isFresh(pass) {
      const confirmed = await freshness.confirm(pass);
      if (confirmed && confirmed !== pass) await write(confirmed);
      // The page has changed, so its images will probably have to be compared.
      if (!confirmed) void session.images.warmUp();
      return confirmed !== undefined;
    },
  };
}
