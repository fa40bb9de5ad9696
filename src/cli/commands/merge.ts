import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { findHome } from '../../config/find.js';
import { createOutputFolder } from '../../config/output-folder.js';
import { lockFolder } from '../../report/folder-lock.js';
import { appendToStepSummary } from '../../report/markdown.js';
import { mergeShards } from '../../report/merge.js';
import { findOutputFolder } from '../../report/results-file.js';
import { printSummary } from '../../report/terminal.js';
import { UsageError, type Action } from '../command.js';

export const run: Action = async ({ flags, positionals }) => {
  if (positionals.length === 0)
    throw new UsageError("Name the shards' output folders, or the folder that holds them.");
  const out = typeof flags.out === 'string' ? path.resolve(flags.out) : createOutputFolder(findHome());
  // The process gives the folder back as it ends.
  await lockFolder(out, 'refuse');
  const results = await mergeShards(
    positionals.flatMap((place) => outputsIn(path.resolve(place))),
    out,
  );
  await appendToStepSummary(results);
  printSummary(results, out);
  return 0;
};

/** Downloading all artifacts of a run gives one folder with a folder for each shard. */
function outputsIn(place: string): string[] {
  const hasResults = (folder: string): boolean => existsSync(path.join(folder, 'results.json'));
  const own = findOutputFolder(place);
  const inner =
    hasResults(own) || !existsSync(place)
      ? []
      : readdirSync(place)
          .map((name) => findOutputFolder(path.join(place, name)))
          .filter(hasResults);
  return inner.length > 0 ? inner : [own];
}
