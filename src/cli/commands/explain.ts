import path from 'node:path';
import { pathFilter } from '../../discovery/path-filter.js';
import { RouteproofError } from '../../messages/errors.js';
import { count, listSome, oneLine, shorten } from '../../messages/wording.js';
import { describeChange, describeSource } from '../../report/cause-lines.js';
import { headline } from '../../report/headline.js';
import { readResults } from '../../report/results-file.js';
import { causeKey, groupChanges, isFailure, subjectOf, type Verdict } from '../../report/results.js';
import { shownPath } from '../../system/files.js';
import { asTyped } from '../../system/git-bash.js';
import { say, UsageError, type Action } from '../command.js';
import { chosenOutput } from '../run-output.js';

const MAX_ITEMS = 30;
const MAX_ROUTES = 5;

export const run: Action = async ({ flags, positionals }) => {
  if (positionals.length > 1) throw new UsageError('Give one pattern, such as "/blog/**".');
  const folder = chosenOutput(flags);
  const results = await readResults(folder);
  const pattern = positionals[0] && asTyped(positionals[0]);
  const isMatch = pattern && pathFilter([pattern]);
  const chosen = results.diffs.filter(
    (one) => !isMatch || subjectOf(one) === pattern || isMatch(subjectOf(one)),
  );
  if (pattern && chosen.length === 0)
    throw new RouteproofError(`"${pattern}" matches no route or name of the last run.`, {
      remedy: 'Give a path, or a glob such as "/blog/**".',
    });

  const fileOf = (image: string): string => shownPath(path.join(folder, image));
  const crops = new Map(groupChanges(results.diffs).map(({ key, crop }) => [key, crop]));
  const causes = groupChanges(chosen).map(({ key, description, source, routes }) => {
    const crop = crops.get(key);
    return {
      description,
      source,
      routeCount: routes.length,
      routes: routes.slice(0, MAX_ROUTES),
      crop: crop && { before: fileOf(crop.before), after: fileOf(crop.after) },
    };
  });
  const others = otherFailures(chosen).map(({ diff, routes, ...rest }) => ({
    ...rest,
    routeCount: routes.length,
    routes: routes.slice(0, MAX_ROUTES),
    diff: diff && fileOf(diff),
  }));
  const omitted = Math.max(causes.length - MAX_ITEMS, 0) + Math.max(others.length - MAX_ITEMS, 0);
  const told = {
    causes: causes.slice(0, MAX_ITEMS),
    others: others.slice(0, MAX_ITEMS),
    errors: results.errors,
    omitted,
  };
  if (flags.json)
    return (say(JSON.stringify({ version: 1, startedAt: results.startedAt, ...told }, undefined, 2)), 0);

  const where = ({ routeCount, routes }: { routeCount: number; routes: string[] }): string =>
    `  on ${count(routeCount, 'route')}: ${routes.join(', ')}${routeCount > routes.length ? ', …' : ''}`;
  const lines = [
    `${headline(results)}, at ${results.startedAt}`,
    ...told.errors,
    ...told.causes.flatMap((cause) => [
      cause.description,
      cause.source && `  in ${describeSource(cause.source)}`,
      where(cause),
      cause.crop && `  crops: ${listSome([cause.crop.before, cause.crop.after])}`,
    ]),
    ...told.others.flatMap((other) => [
      other.description,
      where(other),
      other.diff && `  diff: ${other.diff}`,
    ]),
    omitted > 0 && `And ${omitted} more. Narrow it with a pattern.`,
    causes.length + others.length === 0 && `Nothing failed${pattern ? ` on ${pattern}` : ''}.`,
  ];
  for (const line of lines) if (line) say(oneLine(line));
  return 0;
};

/** Errors, and differences that have no proven cause. */
function otherFailures(verdicts: Verdict[]): { description: string; routes: string[]; diff?: string }[] {
  const others = new Map<string, { routes: Set<string>; diff?: string }>();
  for (const verdict of verdicts.filter(isFailure)) {
    const region = verdict.changes?.find((change) => !causeKey(change));
    const text =
      verdict.error ??
      (region ? describeChange(region) : !verdict.changes && 'It differs, with no proven cause');
    if (!text) continue;
    const description = shorten(text, 600);
    const other = others.get(description) ?? { routes: new Set(), diff: verdict.images?.diff };
    others.set(description, other);
    other.routes.add(subjectOf(verdict));
  }
  return [...others].map(([description, { routes, diff }]) => ({ description, routes: [...routes], diff }));
}
