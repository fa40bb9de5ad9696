import { appendFile } from 'node:fs/promises';
import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { INSTALLED_ROUTEPROOF } from '../messages/own-command.js';
import { redact } from '../messages/secrets.js';
import { count, listSome, percent } from '../messages/wording.js';
import type { Crop } from '../model/results.js';
import { namingFile } from '../system/full-disk.js';
import { describeSource } from './cause-lines.js';
import { headline, visibilityLine } from './headline.js';
import { code, linkTarget } from './markdown-text.js';
import { isFailure, severityOf, subjectOf, type Results, type Verdict } from './results.js';
import { groupWarnings } from './warnings.js';

/** Under the 65,536 characters of a GitHub comment. */
const MAX_LENGTH = 60_000;
const MAX_ROWS = 100;

/** `showsCrops` is for a summary that lies in the output folder, where the images' paths lead somewhere. */
export function markdownSummary(results: Results, { showsCrops = false } = {}): string {
  const { diffs, groups, errors, notices, obsolete = [] } = results;
  const notable = diffs.filter(
    (verdict) => verdict.status !== 'pass' || verdict.findings?.some(({ level }) => level !== 'info'),
  );
  const rows = notable.toSorted((a, b) => severityOf(b) - severityOf(a)).slice(0, MAX_ROWS);
  const hasFailed = errors.length > 0 || diffs.some(isFailure);
  const warnings = groupWarnings(results);
  const visibility = visibilityLine(results, code);
  const lines = [
    `## ${hasFailed ? '❌' : '✅'} Routeproof: ${headline(results)}`,
    '',
    ...(visibility ? [visibility, ''] : []),
    ...[...errors, ...notices].slice(0, 20).flatMap((message) => [`> ${code(message)}`, '']),
    ...groups
      .slice(0, 20)
      .flatMap(({ description, source, routes, crop }) => [
        `- ${code(description)} on ${count(routes.length, 'route')}: ${listSome(routes.map(code), 3)}${source ? `; in ${code(describeSource(source))}` : ''}`,
        ...(crop && showsCrops ? ['', cropLine(crop)] : []),
      ]),
    ...(rows.length > 0
      ? [
          '',
          '| Route | Viewport | Status | Changed | Cause |',
          '| --- | --- | --- | --- | --- |',
          ...rows.map(row),
        ]
      : []),
    ...(notable.length > rows.length ? ['', `And ${notable.length - rows.length} more in the report.`] : []),
    ...(warnings.length > 0 ? ['', `### ⚠️ ${count(warnings.length, 'warning')}`, ''] : []),
    ...warnings
      .slice(0, MAX_ROWS)
      .map(({ warning, routes }) => `- ${code(warning)} on ${listSome(routes.map(code), 3)}`),
    ...(obsolete.length > 0
      ? ['', `${count(obsolete.length, 'obsolete baseline')}: remove with \`${INSTALLED_ROUTEPROOF} prune\`.`]
      : []),
  ];
  let length = 0;
  return `${lines.filter((line) => (length += line.length + 1) < MAX_LENGTH).join('\n')}\n`;
}

export async function appendToStepSummary(results: Results): Promise<void> {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file) return;
  await appendFile(file, `${redact(markdownSummary(results))}\n`).catch((error: unknown) => {
    logger.warn(`Could not append to GITHUB_STEP_SUMMARY: ${messageOf(namingFile(file, error))}`);
  });
}

function cropLine({ before, after }: Crop): string {
  return `  ![Before](${linkTarget(before)}) ![After](${linkTarget(after)})`;
}

function row(verdict: Verdict): string {
  const cause =
    verdict.error ??
    verdict.changes?.[0]?.description ??
    verdict.findings?.[0]?.message ??
    verdict.warnings?.[0];
  const cells = [
    code(subjectOf(verdict)),
    code(verdict.title),
    verdict.status,
    verdict.diffPercentage ? percent(verdict.diffPercentage) : '',
    cause ? code(cause) : '',
  ];
  return `| ${cells.map((cell) => cell.replaceAll('\\|', '\\ |').replaceAll('|', '\\|')).join(' | ')} |`;
}
