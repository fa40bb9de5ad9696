import path from 'node:path';
import colors from 'picocolors';
import { logger, print } from '../messages/logger.js';
import { count, listSome, oneLine, percent, seconds } from '../messages/wording.js';
import { shownPath } from '../system/files.js';
import { headline, sightLine } from './headline.js';
import { REPORT_PAGE } from './results-file.js';
import { isFailure, subjectOf, type Results, type Verdict } from './results.js';

const MAX_LINES = 10;
export function printSummary(results: Results, folder: string): void {
  const { diffs, groups, errors, timing, obsolete = [] } = results;
  const hasFailed = errors.length > 0 || diffs.some(isFailure);
  const warnings = new Map<string, Set<string>>();
  for (const verdict of diffs) {
    for (const warning of warningsOf(verdict))
      warnings.set(warning, (warnings.get(warning) ?? new Set<string>()).add(subjectOf(verdict)));
  }
  const section = (mark: string, lines: string[]): void => {
    for (const line of lines.slice(0, MAX_LINES)) print(`  ${mark} ${oneLine(line)}`);
    if (lines.length > MAX_LINES) print(`    and ${lines.length - MAX_LINES} more in the report`);
  };
  logger.info(`${(hasFailed ? colors.red : colors.green)(headline(results))} in ${seconds(timing.total)}`);
  const sight = sightLine(results);
  if (sight) print(`  ${oneLine(sight)}`);
  section(colors.red('✗'), errors);
  section(
    colors.red('●'),
    groups.map(
      ({ description, routes }) =>
        `${description} (${routes.length > 1 ? `${routes.length} routes` : routes[0]})`,
    ),
  );
  section(
    colors.yellow('!'),
    [...warnings].map(([warning, routes]) => `${warning} (${listSome([...routes], 3)})`),
  );
  if (obsolete.length > 0) {
    print(`  ${count(obsolete.length, 'obsolete baseline')}. Remove with "npx routeproof prune":`);
    section(
      colors.dim('-'),
      obsolete.map(({ file }) => file),
    );
  }
  if (diffs.some((verdict) => verdict.status !== 'pass' || verdict.findings)) {
    print(
      `  Report: ${shownPath(path.join(folder, REPORT_PAGE))} (to review and approve: npx routeproof report)`,
    );
  }
}

/** All that is worth saying about a picture without failing its test. */
export function warningsOf({ status, diffPercentage, warnings = [], findings = [] }: Verdict): string[] {
  return [
    ...(status === 'flaky' ? ['Flaky: it passed only on the retake.'] : []),
    ...(status === 'changed' && diffPercentage > 0
      ? [`${percent(diffPercentage)} changed, which is within the threshold.`]
      : []),
    ...warnings,
    ...findings
      .filter(({ level }) => level === 'warning')
      .map(({ plugin, message }) => `${plugin}: ${message}`),
  ];
}
