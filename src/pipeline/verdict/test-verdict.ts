import { redactedJson } from '../../messages/secrets.js';
import { causeKey, isFailure, type Verdict } from '../../report/results.js';
import type { Run } from '../run/run.js';

/** A verdict with all else that a test needs to pass, fail or skip, and to say why. */
export interface TestVerdict extends Verdict {
  skipped?: string;
  /** For each change, on how many routes it was seen. */
  spread: number[];
  /** What the image paths are relative to. */
  folder: string;
}

export function verdictForTest({ verdicts, files }: Run, verdict: Verdict, skipped?: string): TestVerdict {
  const changes = isFailure(verdict) ? (verdict.changes ?? []) : [];
  const spread = changes.map((change) => verdicts.spreadOf(causeKey(change)));
  return JSON.parse(redactedJson({ ...verdict, skipped, spread, folder: files.folder })) as TestVerdict;
}
