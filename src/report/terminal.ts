import path from 'node:path';
import colors from 'picocolors';
import { logger, print } from '../messages/logger.js';
import { count, listSome, oneLine, seconds } from '../messages/wording.js';
import { shownPath } from '../system/files.js';
import { headline, sightLine } from './headline.js';
import { REPORT_PAGE } from './results-file.js';
import { isFailure, type Results } from './results.js';
import { groupWarnings } from './warnings.js';

const MAX_LINES = 10;
export function printSummary(results: Results, folder: string): void {
  const { diffs, groups, errors, timing, against, obsolete = [] } = results;
  const hasFailed = errors.length > 0 || diffs.some(isFailure);
  const section = (mark: string, lines: string[]): void => {
    for (const line of lines.slice(0, MAX_LINES)) print(`  ${mark} ${oneLine(line)}`);
    if (lines.length > MAX_LINES) print(`    and ${lines.length - MAX_LINES} more in the report`);
  };
  logger.info(
    `${(hasFailed ? colors.red : colors.green)(headline(results))} in ${seconds(timing.total)}${against ? `, against ${oneLine(against.label)}` : ''}`,
  );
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
    groupWarnings(results).map(({ warning, routes }) => `${warning} (${listSome(routes, 3)})`),
  );
  if (obsolete.length > 0) {
    print(`  ${count(obsolete.length, 'obsolete baseline')}. Remove with "npx routeproof prune":`);
    section(
      colors.dim('-'),
      obsolete.map(({ file }) => file),
    );
  }
  if (diffs.some((verdict) => verdict.status !== 'pass' || verdict.findings || verdict.warnings)) {
    print(
      `  Report: ${shownPath(path.join(folder, REPORT_PAGE))} (to review and approve: npx routeproof report)`,
    );
  }
}
