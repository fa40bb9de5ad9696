import { writeAcceptances } from '../../baselines/acceptances.js';
import { LOST, REMOVED } from '../../baselines/change-mark.js';
import { logger } from '../../messages/logger.js';
import { count } from '../../messages/wording.js';
import { acceptanceOf, asApproved } from '../../report/approve.js';
import type { Verdict } from '../../report/results.js';
import { shownPath } from '../../system/files.js';
import type { Base } from '../base/base.js';
import type { Evidence } from '../evidence/evidence.js';
import type { Run } from '../run/run.js';

/** Against a base, a change passes if it has been accepted, or if `-u` accepts it now. No picture is written. */
export function withAcceptance(run: Run, base: Base, evidence: Evidence, given: Verdict): Verdict {
  const { mark, candidateHash = '', isOutdated } = evidence;
  const isOpen =
    given.status === evidence.status &&
    (given.status === 'regression' || isOutdated || mark === REMOVED || mark === LOST);
  if (!mark || !isOpen) return { ...given, candidate: undefined };
  const verdict = { ...given, candidate: { file: '', hash: candidateHash, replaces: null, mark } };
  const acceptance = acceptanceOf(verdict);
  if (base.isAccepted(acceptance)) return asApproved(verdict);
  if (run.mode !== 'all') return verdict;
  base.accepted.push(acceptance);
  return asApproved(verdict);
}

/** Writes what `-u` has accepted in a run, as one file. */
export async function saveAcceptances({ base, session }: Run): Promise<void> {
  if (!base?.accepted.length) return;
  const file = await writeAcceptances(session.project, base.label, base.accepted);
  logger.info(
    `Accepted the changes of ${count(base.accepted.length, 'screenshot')}. Commit ${shownPath(file)}.`,
  );
}
