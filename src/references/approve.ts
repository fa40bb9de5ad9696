// Accepts the changes of a run that has ended, for `routeproof approve` and the report's buttons.
import { readFile } from 'node:fs/promises';
import { messageOf } from '../messages/errors.js';
import { imageFile } from '../report/results-file.js';
import {
  asApproved,
  subjectOf,
  withTotals,
  type Approval,
  type Results,
  type Verdict,
} from '../report/results.js';
import type { Approver } from '../report/server.js';
import { AcceptanceWriter } from './acceptances/acceptance-writer.js';
import type { BaselineWriter } from './baselines/baseline-writer.js';

/** For the run whose output is in `folder`, which may come from CI. `home` is the project, which gets the acceptances. */
export function approverOf(folder: string, home: string, baselines: BaselineWriter): Approver {
  return (results, isChosen) => approve(results, isChosen, { folder, home, baselines });
}

async function approve(
  results: Results,
  isChosen: (verdict: Verdict) => boolean,
  { folder, home, baselines }: { folder: string; home: string; baselines: BaselineWriter },
): Promise<Approval> {
  const acceptances = new AcceptanceWriter(home, results.against?.label ?? '');
  const approved: string[] = [];
  const refused: string[] = [];
  const diffs: Verdict[] = [];
  for (const verdict of results.diffs) {
    const { candidate, images } = verdict;
    if (!candidate || !isChosen(verdict)) {
      diffs.push(verdict);
      continue;
    }
    const label = `${subjectOf(verdict)} at ${verdict.title}`;
    const screenshot = async (): Promise<Buffer> => readFile(await imageFile(folder, images?.current ?? ''));
    try {
      if (candidate.mark) await acceptances.accept(verdict);
      else if (!(await baselines.hasAlready(candidate))) await baselines.accept(verdict, screenshot);
      approved.push(label);
      diffs.push(asApproved(verdict));
    } catch (error) {
      refused.push(`${label}: ${messageOf(error)}`);
      diffs.push(verdict);
    }
  }
  return {
    results: withTotals({ ...results, diffs }),
    approved,
    refused,
    file: await acceptances.flush(results.edits),
  };
}
