import path from 'node:path';
import { ROUTEPROOF } from '../src/messages/own-command.js';
import { oneLine, percent, printable } from '../src/messages/wording.js';
import type { TestVerdict } from '../src/pipeline/verdict/test-verdict.js';
import { describeChange, describeSource } from '../src/report/cause-lines.js';
import { subjectOf, type Verdict } from '../src/report/results.js';
import { shownPath } from '../src/system/files.js';

const MAX_CHANGES = 5;

export function nameOf(verdict: Verdict): string {
  const subject = verdict.name === undefined ? oneLine(subjectOf(verdict)) : `"${oneLine(verdict.name)}"`;
  return /^\d/.test(verdict.title) ? `${subject} at ${verdict.title}` : subject;
}

/** The images of a verdict by role, with full paths. */
export function imagesOf({ images, views, regions, folder }: TestVerdict): [role: string, file: string][] {
  // Where the screenshots are the same, a scroll screenshot shows the change.
  const shown = (regions?.length === 0 && views?.[0]?.images) || images;
  const roleOf = (role: string, file: string): string => (file.endsWith('-earlier.png') ? 'earlier' : role);
  return Object.entries<string>({ ...shown }).map(([role, file]) => [
    roleOf(role, file),
    path.join(folder, file),
  ]);
}

/** Why a test fails. `update` is the runner's way to accept changes, such as `vitest -u`. */
export function failureMessage(verdict: TestVerdict, update: string): string {
  const { status, error, changes = [], candidate, spread } = verdict;
  const expected = verdict.against ?? 'its baseline';
  const differs =
    verdict.regions?.length === 0 && (changes.length > 0 || error)
      ? `differs from ${expected}, though not in the pixels of its screenshot.`
      : `differs from ${expected}: ${percent(verdict.diffPercentage)} of its pixels changed.`;
  const causes = changes.map(
    (change, index) =>
      `  ${describeChange(change)}${(spread[index] ?? 1) > 1 ? `; the same change on ${spread[index]} routes` : ''}` +
      (change.source ? `\n    in ${oneLine(describeSource(change.source))}` : ''),
  );
  const paragraphs = [
    [
      `${nameOf(verdict)}${status === 'regression' ? ` ${differs}` : `: ${error ?? 'A plugin failed it.'}`}`,
      ...(status === 'regression' && error ? [error] : []),
    ],
    [
      ...causes.slice(0, MAX_CHANGES),
      ...(causes.length > MAX_CHANGES ? [`  and ${causes.length - MAX_CHANGES} more in the report`] : []),
    ],
    imagesOf(verdict).map(([role, file]) => `  ${role.padEnd(8)}  ${shownPath(file)}`),
    candidate ? [`To accept it, run ${update}, or review it with "${ROUTEPROOF} report".`] : [],
  ];
  return printable(
    paragraphs
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n'),
  );
}
