import path from 'node:path';
import colors from 'picocolors';
import { logger, print } from '../messages/logger.js';
import { ROUTEPROOF } from '../messages/own-command.js';
import { count, listSome, oneLine, seconds } from '../messages/wording.js';
import { shownPath } from '../system/files.js';
import { describeSource } from './cause-lines.js';
import { headline, visibilityLine } from './headline.js';
import { REPORT_PAGE } from './results-file.js';
import { causeKey, isFailure, subjectOf, type Results } from './results.js';
import { groupKnownFindings, groupWarnings } from './warnings.js';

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
  const visibility = visibilityLine(results);
  if (visibility) print(`  ${oneLine(visibility)}`);
  section(colors.red('✗'), errors);
  section(
    colors.dim('·'),
    groupKnownFindings(results).map(({ warning, routes }) => `${warning} (${listSome(routes, 3)})`),
  );
  section(
    colors.yellow('!'),
    groupWarnings(results).map(({ warning, routes }) => `${warning} (${listSome(routes, 3)})`),
  );
  if (obsolete.length > 0) {
    print(`  ${count(obsolete.length, 'obsolete baseline')}. Remove with "${ROUTEPROOF} prune":`);
    section(
      colors.dim('-'),
      obsolete.map(({ file }) => file),
    );
  }
  for (const { description, routes, source, crop } of groups.slice(0, MAX_LINES)) {
    print(
      `  ${colors.red('●')} ${oneLine(`${description} (${routes.length > 1 ? `${routes.length} routes` : routes[0]})`)}`,
    );
    if (source) print(`      in    ${oneLine(describeSource(source))}`);
    if (crop)
      print(
        `      crop  ${[crop.before, crop.after].map((file) => shownPath(path.join(folder, file))).join(' → ')}`,
      );
  }
  if (groups.length > MAX_LINES) print(`    and ${groups.length - MAX_LINES} more: ${ROUTEPROOF} explain`);
  const unexplained = diffs.filter(
    ({ status, changes, error }) => status === 'regression' && !error && !changes?.some(causeKey),
  );
  if (unexplained.length > 0)
    section(colors.red('●'), [
      `A change with no proven cause (${listSome([...new Set(unexplained.map(subjectOf))], 3)})`,
    ]);
  if (diffs.some((verdict) => verdict.status !== 'pass' || verdict.findings || verdict.warnings)) {
    print(
      `  Report: ${shownPath(path.join(folder, REPORT_PAGE))} (to review and approve: ${ROUTEPROOF} report)`,
    );
  }
}
