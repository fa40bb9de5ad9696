import { readFile } from 'node:fs/promises';
import { writeAcceptances, type Acceptance } from '../baselines/acceptances.js';
import { REMOVED } from '../baselines/change-mark.js';
import { decodeScreenshot } from '../baselines/format.js';
import type { BaselineStore } from '../baselines/store.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { readIfPresent } from '../system/files.js';
import { sha256 } from '../system/hash.js';
import { imageFile } from './results-file.js';
import { asKnown, subjectOf, withTotals, type Results, type Verdict } from './results.js';

export interface Approval {
  /** With the approved verdicts marked. */
  results: Results;
  approved: string[];
  refused: string[];
  /** The file that holds the changes which were accepted against a base. */
  file?: string;
}

/** Where approvals go. */
export interface Project {
  home: string;
  store: BaselineStore;
}

/** Makes the chosen candidates of a run the baselines, or accepts their changes from a base. `folder` holds the run's output, which may come from CI. */
export async function approve(
  results: Results,
  folder: string,
  { home, store }: Project,
  isChosen: (verdict: Verdict) => boolean,
): Promise<Approval> {
  const approved: string[] = [];
  const refused: string[] = [];
  const diffs: Verdict[] = [];
  const acceptances: Acceptance[] = [];
  for (const verdict of results.diffs) {
    const label = `${subjectOf(verdict)} at ${verdict.title}`;
    try {
      if (verdict.candidate && isChosen(verdict)) {
        if (verdict.candidate.mark) acceptances.push(acceptanceOf(verdict));
        else await install(verdict, folder, store);
        approved.push(label);
        diffs.push(asApproved(verdict));
        continue;
      }
    } catch (error) {
      refused.push(`${label}: ${messageOf(error)}`);
    }
    diffs.push(verdict);
  }
  const file =
    acceptances.length > 0
      ? await writeAcceptances(home, results.against?.label ?? '', acceptances)
      : undefined;
  return { results: withTotals({ ...results, diffs }), approved, refused, file };
}

/** For a verdict whose candidate has a mark. */
export function acceptanceOf(verdict: Verdict): Acceptance {
  const { candidate, title, changes = [], error } = verdict;
  const mark = String(candidate?.mark);
  if (mark === REMOVED) return { picture: subjectOf(verdict), mark, what: ['The route is removed.'] };
  const what = [
    ...changes.map(({ description }) => description),
    ...(verdict.failsOn ? [] : (error?.split('\n') ?? [])),
  ];
  return { picture: `${subjectOf(verdict)} at ${title}`, mark, what };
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
  decodeScreenshot(bytes);
  await store.write(file, bytes);
}

/** A finding from `afterCompare` is not about the baseline, so approving does not settle it. */
export function asApproved(verdict: Verdict): Verdict {
  const findings = asKnown(verdict.findings);
  const stillFails = findings?.some(({ level }) => level === 'error');
  return {
    ...verdict,
    approved: true,
    findings,
    failsOn: undefined,
    candidate: undefined,
    status: stillFails ? 'error' : 'new',
    error: stillFails ? verdict.error : undefined,
  };
}
