import { readFile } from 'node:fs/promises';
import { decodePicture } from '../baselines/format.js';
import type { BaselineStore } from '../baselines/store.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { readIfPresent } from '../system/files.js';
import { sha256 } from '../system/hash.js';
import { imageFile } from './results-file.js';
import { subjectOf, withTotals, type Results, type Verdict } from './results.js';

export interface Approval {
  /** With the approved verdicts marked. */
  results: Results;
  approved: string[];
  refused: string[];
}

/** Makes the chosen candidates of a run the baselines. `folder` holds the run's output, which may come from CI. */
export async function approve(
  results: Results,
  folder: string,
  store: BaselineStore,
  isChosen: (verdict: Verdict) => boolean,
): Promise<Approval> {
  const approved: string[] = [];
  const refused: string[] = [];
  const diffs: Verdict[] = [];
  for (const verdict of results.diffs) {
    const label = `${subjectOf(verdict)} at ${verdict.title}`;
    try {
      if (verdict.candidate && isChosen(verdict)) {
        await install(verdict, folder, store);
        approved.push(label);
        diffs.push(asApproved(verdict));
        continue;
      }
    } catch (error) {
      refused.push(`${label}: ${messageOf(error)}`);
    }
    diffs.push(verdict);
  }
  return { results: withTotals({ ...results, diffs }), approved, refused };
}

async function install({ candidate, images }: Verdict, folder: string, store: BaselineStore): Promise<void> {
  const { file = '', hash, replaces } = candidate ?? {};
  const standing = await readIfPresent(store.pathOf(file));
  const standingHash = standing ? sha256(standing) : null;
  if (standingHash === hash) return;
  if (standingHash !== replaces)
    throw new RouteproofError('Its baseline has changed since that run. Run the tests again.');
  const bytes = await readFile(await imageFile(folder, images?.current ?? ''));
  if (sha256(bytes) !== hash)
    throw new RouteproofError('Its image is not the one that the run took. Run the tests again.');
  decodePicture(bytes);
  await store.write(file, bytes);
}

/** A plugin's finding is not about the baseline, so approving does not settle it. */
function asApproved(verdict: Verdict): Verdict {
  const stillFails = verdict.findings?.some(({ level }) => level === 'error');
  return {
    ...verdict,
    approved: true,
    failsOn: undefined,
    candidate: undefined,
    status: stillFails ? 'error' : 'new',
    error: stillFails ? verdict.error : undefined,
  };
}
