// A test runner takes a few tenths of a second to start its workers. This spends them on opening tabs.
// It is all a guess: no page is loaded, no server is asked, and no verdict rests on it.
import { Replay } from '../../reuse/replay.js';
import { logger } from '../../messages/logger.js';
import type { Check } from '../../check/check.js';
import type { Run } from '../run/run.js';

/** For a runner that is about to run all route tests. */
export function warmUp(run: Run): void {
  openTabs(run).catch((error: unknown) => logger.debug('No tabs were opened early:', error));
}

/** Opens a tab for each of the first checks that seem to need one, until the first batch begins. */
async function openTabs(run: Run): Promise<void> {
  const { capture, session, config, checks } = run;
  const replay = new Replay(capture.settings, (request) => Promise.resolve(session.site.answer(request)));
  const guess = async ({ id }: Check): Promise<'reused' | 'changed' | 'unknown'> => {
    // Watch mode runs again because something has changed.
    if (session.lastCaptured) return 'changed';
    const loaded = run.conditions === undefined ? undefined : await run.cache.peek(id);
    if (!loaded) return 'unknown';
    const files = config.serve && !capture.answer ? loaded.filter(({ url }) => url.startsWith('/')) : [];
    return files.length === 0 || (await replay.isUnchanged(files)) ? 'reused' : 'changed';
  };

  let opened = 0;
  for (const check of run.likeliestFirst(checks).filter(({ kind }) => kind === 'route')) {
    const outlook = await guess(check);
    if (run.hasBegun || run.isOver || opened >= config.concurrency) return;
    if (outlook === 'reused') continue;
    // First, so that it starts on another core while this one loads Playwright.
    if (outlook === 'changed') await session.images.warmUp();
    opened++;
    // The check that needs this tab meets the same error, and reports it.
    capture.prepareTab(check.screen).catch(() => undefined);
  }
}
