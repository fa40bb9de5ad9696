import { findHome } from '../../config/find.js';
import { createOutputFolder } from '../../config/output-folder.js';
import { pathFilter } from '../../discovery/path-filter.js';
import { RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { count, oneLine } from '../../messages/wording.js';
import { lockFolder } from '../../report/folder-lock.js';
import { readResults, writeResults } from '../../report/results-file.js';
import { isFailure, subjectOf, type Verdict } from '../../report/results.js';
import { shownPath } from '../../system/files.js';
import { asTyped } from '../../system/git-bash.js';
import { say, type Action } from '../command.js';
import { openApprover } from '../project-config.js';
import { chosenOutput } from '../run-output.js';

export const run: Action = async ({ flags, positionals }) => {
  const folder = chosenOutput(flags);
  // The process gives the folder back as it ends.
  await lockFolder(createOutputFolder(findHome()), 'refuse');
  const before = await readResults(folder);
  const matcherOf = (pattern: string): ((verdict: Verdict) => boolean) => {
    const isMatch = pathFilter([pattern]);
    return (verdict) => subjectOf(verdict) === pattern || isMatch(subjectOf(verdict));
  };
  const patterns = positionals.map((pattern) => asTyped(pattern));
  const unmatched = patterns.find((pattern) => !before.diffs.some(matcherOf(pattern)));
  if (unmatched !== undefined)
    throw new RouteproofError(
      `"${unmatched}" matches no route or name of that run, so nothing was approved.`,
    );

  const matchers = patterns.map(matcherOf);
  const isChosen = (verdict: Verdict): boolean =>
    isFailure(verdict) && (matchers.length === 0 || matchers.some((matches) => matches(verdict)));
  const approve = await openApprover(folder);
  const { results, approved, refused, file } = await approve(before, isChosen);
  // A downloaded artifact is left as it is.
  if (!flags.from && approved.length > 0) await writeResults(folder, results);
  for (const label of approved) say(`Approved ${oneLine(label)}`);
  for (const reason of refused) logger.error(`Refused ${oneLine(reason)}`);
  say(
    approved.length + refused.length > 0
      ? `Approved ${count(approved.length, 'screenshot')}.`
      : 'There is nothing to approve.',
  );
  if (file) say(`Commit ${shownPath(file)}.`);
  return refused.length > 0 ? 1 : 0;
};
