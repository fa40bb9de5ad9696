import type { BranchEdits } from '../../base/branch-edits.js';
import { subjectOf, type Verdict } from '../../report/results.js';
import type { ReferenceWriter } from '../source.js';
import { writeAcceptances, type Acceptance } from './acceptance-files.js';
import { REMOVED } from './fingerprint.js';

/** Collects the accepted changes from a base, and writes them as one file. No screenshot is stored. */
export class AcceptanceWriter implements ReferenceWriter {
  readonly #accepted: Acceptance[] = [];

  constructor(
    readonly home: string,
    /** The base's label. */
    readonly against: string,
  ) {}

  get count(): number {
    return this.#accepted.length;
  }

  accept(verdict: Verdict): Promise<void> {
    const { candidate, title, changes = [], error, failsOn } = verdict;
    const fingerprint = String(candidate?.mark);
    const errors = failsOn ? [] : (error?.split('\n') ?? []).filter((line) => line !== candidate?.whyNot);
    const what = [...changes.map(({ description }) => description), ...errors];
    this.#accepted.push({
      name: acceptanceName(subjectOf(verdict), title, fingerprint),
      fingerprint,
      what: fingerprint === REMOVED ? ['The route is removed.'] : what,
    });
    return Promise.resolve();
  }

  /** Gives the path of the new file, if anything was accepted. `edits` name the version that was seen. */
  async flush(edits?: BranchEdits): Promise<string | undefined> {
    return this.count > 0 ? writeAcceptances(this.home, this.against, this.#accepted, edits) : undefined;
  }
}

/** The name under which a check's change is stored, such as `/about at 375px chromium`. */
export function acceptanceName(subject: string, title: string, fingerprint?: string): string {
  return fingerprint === REMOVED ? subject : `${subject} at ${title}`;
}
