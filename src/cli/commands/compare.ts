import { findConfigFile, findHome } from '../../config/find.js';
import { loadConfig } from '../../config/load.js';
import { resolveConfig } from '../../config/resolve.js';
import { logger } from '../../messages/logger.js';
import { oneLine } from '../../messages/wording.js';
import { devices } from '../../model/devices.js';
import { ensureBrowsers, finishRun, runChecks, startRun } from '../../pipeline/pipeline.js';
import { Session } from '../../pipeline/run/session.js';
import { isFailure, subjectOf, type Results } from '../../report/results.js';
import { shownPath } from '../../system/files.js';
import { say, UsageError, type Action } from '../command.js';
import { sideOf, type BuildWishes } from '../compare/sides.js';

const MAX_LISTED = 20;

export const run: Action = async ({ flags, positionals }) => {
  const [before, after] = positionals;
  if (!before || !after || positionals.length > 2)
    throw new UsageError('Give two folders, URLs or refs, such as: routeproof compare old-dist dist.');
  const viewports =
    typeof flags.viewports === 'string'
      ? flags.viewports.split(',').map((word) => Number(word) || word.trim())
      : undefined;
  if (
    viewports?.some((one) =>
      typeof one === 'string' ? !devices().has(one) : !Number.isInteger(one) || one < 1,
    )
  )
    throw new UsageError(
      `--viewports needs widths or devices, such as "Pixel 7,1440", not "${flags.viewports}".`,
    );

  const homeFolder = flags['no-config'] ? process.cwd() : findHome();
  const file = !flags['no-config'] && findConfigFile(homeFolder);
  if (file) logger.info(`Using the options in ${shownPath(file)}`);
  const own = { ...(viewports && { viewports }), routeTests: true, outDir: undefined, cache: false };
  const config = file ? await loadConfig(homeFolder, own) : resolveConfig(own, homeFolder);
  const wishes = Object.fromEntries(
    Object.entries(flags).filter(([name]) => /^(build|dir)$/.test(name)),
  ) as BuildWishes;
  const [base, site] = [await sideOf(before, config, wishes), await sideOf(after, config, wishes)];

  logger.info(`Comparing ${site.label} with ${base.label}`);
  const session = await Session.open({ homeFolder, command: 'test', sides: { site: site.config, base } });
  try {
    const current = await startRun(session, { mode: 'none', whenHeld: 'refuse' });
    await ensureBrowsers(current);
    await Promise.all(runChecks(current, current.checks));
    const results = await finishRun(current);
    listFailures(results);
    return results.errors.length > 0 || results.diffs.some(isFailure) ? 1 : 0;
  } finally {
    await session.close();
  }
};

/** With no test runner, nothing else names the routes. */
function listFailures({ diffs }: Results): void {
  const lines = new Map<string, string>();
  for (const verdict of diffs.filter((one) => isFailure(one) || (one.status === 'new' && !one.approved))) {
    const what =
      verdict.error ??
      (verdict.status === 'new' ? 'new' : (verdict.changes?.[0]?.description ?? 'it differs'));
    if (!lines.has(subjectOf(verdict)))
      lines.set(subjectOf(verdict), oneLine(`${subjectOf(verdict)}  ${what}`));
  }
  for (const line of [...lines.values()].slice(0, MAX_LISTED)) say(line);
  if (lines.size > MAX_LISTED) say(`and ${lines.size - MAX_LISTED} more in the report`);
}
