import { copyFile, mkdir, mkdtemp, rm } from 'node:fs/promises';
import path from 'node:path';
import type { PluginTimes } from '../extension/plugin-call.js';
import { RouteproofError } from '../messages/errors.js';
import { count } from '../messages/wording.js';
import { move, shownPath } from '../system/files.js';
import { imageFile, IMAGES, readResults, writeResults } from './results-file.js';
import {
  cropsOf,
  imageSetsOf,
  RESULTS_VERSION,
  severityOf,
  withTotals,
  type Results,
  type Verdict,
} from './results.js';

interface ShardResults {
  folder: string;
  results: Results;
}

/** Makes one results.json and one report in `out` from the output folders of all shards of a run. */
export async function mergeShards(folders: string[], out: string): Promise<Results> {
  const parts = await Promise.all(
    folders.map(async (folder) => ({ folder, results: await readResults(folder) })),
  );
  requireAllShards(parts);
  // Two specs in different shards may check one baseline. The worse verdict stands.
  const chosen = new Map<string, { verdict: Verdict; folder: string }>();
  for (const { folder, results } of parts) {
    for (const verdict of results.diffs) {
      const rival = chosen.get(verdict.id)?.verdict;
      if (!rival || severityOf(verdict) > severityOf(rival)) chosen.set(verdict.id, { verdict, folder });
    }
  }
  await gatherImages([...chosen.values()], out);

  const all = parts.map(({ results }) => results);
  const sum = (key: 'discovery' | 'render' | 'compare' | 'ai'): number =>
    all.reduce((total, { timing }) => total + timing[key], 0);
  const plugins: PluginTimes = {};
  for (const [name, { calls, ms }] of all.flatMap(({ timing }) => Object.entries(timing.plugins))) {
    plugins[name] = { calls: (plugins[name]?.calls ?? 0) + calls, ms: (plugins[name]?.ms ?? 0) + ms };
  }
  const notRun = all.reduce((total, { shard }) => total + (shard?.missing ?? 0), 0);
  const merged = withTotals({
    version: RESULTS_VERSION,
    startedAt: all.map(({ startedAt }) => startedAt).sort()[0] ?? '',
    // Shards run side by side, so the slowest is the total.
    timing: {
      discovery: sum('discovery'),
      render: sum('render'),
      compare: sum('compare'),
      ai: sum('ai'),
      total: Math.max(...all.map(({ timing }) => timing.total)),
      plugins,
    },
    diffs: [...chosen.values()].map(({ verdict }) => verdict),
    skipped: all.flatMap(({ skipped }) => skipped),
    errors: [...new Set(all.flatMap(({ errors }) => errors))],
    notices: [
      ...new Set(all.flatMap(({ notices }) => notices)),
      ...(notRun > 0
        ? [`${count(notRun, 'route test')} ran in no shard, because of a filter or an interruption.`]
        : []),
    ],
    against: all[0]?.against,
    edits: all.find(({ edits }) => edits)?.edits,
    trends: all.flatMap(({ trends }) => trends),
  });
  await writeResults(out, merged);
  return merged;
}

function requireAllShards(parts: ShardResults[]): void {
  const first = parts[0]?.results.shard;
  const seen = new Map<number, string>();
  for (const { folder, results } of parts) {
    const { shard } = results;
    const refuse = (cause: string): Error =>
      new RouteproofError(`Cannot merge: ${shownPath(folder)} ${cause}.`);
    if (!shard) throw refuse('is not from a run with --shard');
    if (shard.count !== first?.count || shard.plan !== first.plan)
      throw refuse('is from a run with other routes, or another number of shards');
    if (results.against?.label !== parts[0]?.results.against?.label)
      throw refuse('was compared with another base');
    if (seen.has(shard.index)) throw refuse(`is shard ${shard.index}, and so is ${seen.get(shard.index)}`);
    seen.set(shard.index, shownPath(folder));
  }
  const missing = Array.from({ length: first?.count ?? 0 }, (_, index) => index + 1).filter(
    (index) => !seen.has(index),
  );
  if (missing.length > 0) {
    throw new RouteproofError(
      `Cannot merge: shard ${missing.map((index) => `${index}/${first?.count}`).join(', ')} is missing.`,
      { remedy: 'Name the .routeproof folder of every shard.' },
    );
  }
}

/** By way of a temporary folder, since `out` may itself be one of the shards. */
async function gatherImages(chosen: { verdict: Verdict; folder: string }[], out: string): Promise<void> {
  await mkdir(path.join(out, path.dirname(IMAGES)), { recursive: true });
  const staging = await mkdtemp(path.join(out, 'merging-'));
  try {
    for (const { verdict, folder } of chosen) {
      const sets = [...imageSetsOf(verdict), ...cropsOf(verdict)];
      for (const image of sets.flatMap((images) => Object.values<string>({ ...images }))) {
        await copyFile(await imageFile(folder, image), path.join(staging, path.basename(image)));
      }
    }
    await rm(path.join(out, IMAGES), { recursive: true, force: true });
    await move(staging, path.join(out, IMAGES));
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}
