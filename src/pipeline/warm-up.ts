// A test runner takes a few tenths of a second to start its workers. This spends them on opening tabs.
// It is all a guess: no page is loaded, no server is asked, and no verdict rests on it.
import { createReplay } from '../baselines/replay.js';
import type { Case } from './cases.js';
import type { RunState } from './run-state.js';

/** Opens a tab for each of the first cases that seem to need one, until the first batch begins. */
export async function warmUp(run: RunState, cases: Case[]): Promise<void> {
  const { studio, session, config } = run;
  const isUnchanged = createReplay(studio.settings, (request) =>
    Promise.resolve(session.site.answer(request)),
  );
  const guess = async ({ id }: Case): Promise<'reused' | 'changed' | 'unknown'> => {
    const loaded = run.conditions === undefined ? undefined : await run.cache.peek(id);
    if (!loaded) return 'unknown';
    const files = config.serve && !studio.answer ? loaded.filter(({ url }) => url.startsWith('/')) : [];
    return files.length === 0 || (await isUnchanged(files)) ? 'reused' : 'changed';
  };

  let opened = 0;
  for (const item of cases.filter(({ route }) => !route.error)) {
    const outlook = await guess(item);
    if (run.hasBegun || run.isOver || opened >= config.concurrency) return;
    if (outlook === 'reused') continue;
    // First, so that it starts on another core while this one loads Playwright.
    if (outlook === 'changed') await session.images.warmUp();
    opened++;
    // The check that needs this tab meets the same fault, and reports it.
    studio.prepareTab(item.screen).catch(() => undefined);
  }
}
