import type { IdleFunctions, Coverage } from '../../model/coverage.js';
import { shortUrl } from '../network/recording.js';
import { isFirstParty } from '../network/traffic.js';
import { call } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';

interface ScriptCoverage {
  url: string;
  functions: { ranges: { startOffset: number; endOffset: number; count: number }[] }[];
}

/** Starts to collect the coverage of the next page. The returned function ends that, and gives nothing where it is not wanted or cannot be known. */
export async function watchCoverage(tab: Tab): Promise<(isWanted: boolean) => Promise<Coverage | undefined>> {
  const { session, page, log, settings } = tab;
  // Counting the calls would turn the optimising compiler off. Each start forgets what has run so far.
  await Promise.all([
    session?.send('Profiler.enable'),
    session?.send('Profiler.startPreciseCoverage', { callCount: false, detailed: false }),
  ]);
  return async (isWanted) => {
    if (!isWanted) return void (await session?.send('Profiler.stopPreciseCoverage'));
    const [seen, coverage] = await Promise.all([
      call(page.mainFrame(), 'coverage'),
      session?.send('Profiler.takePreciseCoverage'),
      session?.send('Profiler.stopPreciseCoverage'),
    ]).catch(() => []);
    // Frames, workers and an earlier document use the same files out of sight.
    if (!seen || log.hadCompany || log.documents !== 1) return undefined;
    const foreign = [...log.requests.keys()].filter((url) => !isFirstParty(url, page));
    return {
      ...seen,
      // Otherwise the window is resized for the screenshot.
      width: session && settings.isTuned && !tab.isMobile ? seen.width : undefined,
      words: [...seen.words, ...foreign],
      exact: seen.exact.map((url) => shortUrl(url, settings)),
      readAddresses: seen.readAddresses?.map((url) => shortUrl(url, settings)),
      // Only Chromium tells when a stack is read.
      readsStacks: seen.readsStacks || !session,
      idle: idleFunctions(coverage?.result ?? [], (url) => log.requests.has(url) && shortUrl(url, settings)),
    };
  };
}

/** A function is idle only by the browser's own word, and in every copy of its script. */
function idleFunctions(scripts: ScriptCoverage[], nameOf: (url: string) => string | false): Coverage['idle'] {
  const idle: Record<string, IdleFunctions> = {};
  for (const url of new Set(scripts.map((script) => script.url))) {
    const ranges = scripts
      .filter((script) => script.url === url)
      .flatMap(({ functions }) => functions.flatMap(({ ranges: [whole] }) => whole ?? []));
    const ran = new Set(ranges.filter(({ count }) => count > 0).map(({ endOffset }) => endOffset));
    const top = ranges.filter(({ startOffset, count }) => startOffset === 0 && count > 0);
    const name = nameOf(url);
    if (!name || top.length === 0) continue;
    idle[name] = {
      length: Math.max(...top.map(({ endOffset }) => endOffset)),
      ends: [...new Set(ranges.map(({ endOffset }) => endOffset))].filter((end) => !ran.has(end)),
    };
  }
  return idle;
}
