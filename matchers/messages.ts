import path from 'node:path';
import { shownPath } from '../src/files.js';
import type { Verdict } from '../src/pipeline/run-batch.js';
import { subjectOf, type Entry } from '../src/report/results.js';
import { oneLine, percent } from '../src/wording.js';

const MAX_CHANGES = 5;

export function nameOf(entry: Entry): string {
  const subject = entry.name === undefined ? oneLine(subjectOf(entry)) : `"${oneLine(entry.name)}"`;
  return /^\d/.test(entry.title) ? `${subject} at ${entry.title}` : subject;
}

/** The images of a verdict by role, with full paths. */
export function imagesOf({ entry, folder }: Verdict): [role: string, file: string][] {
  const roleOf = (role: string, file: string): string => (file.endsWith('-earlier.png') ? 'earlier' : role);
  return Object.entries<string>({ ...entry.images }).map(([role, file]) => [
    roleOf(role, file),
    path.join(folder, file),
  ]);
}

/** Why a test fails. `update` is the runner's way to accept changes, such as `vitest -u`. */
export function failureMessage(verdict: Verdict, update: string): string {
  const { entry, spread } = verdict;
  const { status, error, changes = [], candidate } = entry;
  const differs = `differs from its baseline: ${percent(entry.diffPercentage)} of its pixels changed.`;
  const causes = changes.map(
    ({ description }, index) =>
      `  ${description}${(spread[index] ?? 1) > 1 ? `; the same change on ${spread[index]} routes` : ''}`,
  );
  const paragraphs = [
    [
      `${nameOf(entry)}${status === 'regression' ? ` ${differs}` : `: ${error ?? 'A plugin failed it.'}`}`,
      ...(status === 'regression' && error ? [error] : []),
    ],
    [
      ...causes.slice(0, MAX_CHANGES),
      ...(causes.length > MAX_CHANGES ? [`  and ${causes.length - MAX_CHANGES} more in the report`] : []),
    ],
    imagesOf(verdict).map(([role, file]) => `  ${role.padEnd(8)}  ${shownPath(file)}`),
    candidate ? [`To accept it, run ${update}, or review it with "npx routeproof report".`] : [],
  ];
  return paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
