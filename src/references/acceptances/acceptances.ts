// Whether a change from the base is one that was seen and accepted. The cheapest proof is tried first:
//
//   1. The fingerprints agree: in the changed pixels, or in the edits of the files that the page loads.
//   2. Against a ref, the accepted version is merged with today's base and built, and the site looks like that.
import type { BranchEdits } from '../../base/branch-edits.js';
import type { Check } from '../../check/check.js';
import type { Outcome } from '../../check/outcome.js';
import type { ImageWorkers } from '../../compare/image-workers.js';
import { messageOf } from '../../messages/errors.js';
import { listSome, oneLine } from '../../messages/wording.js';
import { describeRect } from '../../model/rect.js';
import { shownPath } from '../../system/files.js';
import type { BaseSite } from '../base/base-site.js';
import type { ChangeStatus } from '../source.js';
import type { StoredAcceptance } from './acceptance-files.js';
import { acceptanceName } from './acceptance-writer.js';
import type { AcceptedVersions } from './accepted-versions.js';
import { compareFingerprints, fingerprintOf, LOST, REMOVED } from './fingerprint.js';
import { compareLegacy, isLegacy } from './legacy-fingerprint.js';
import type { PageChange } from './page-change.js';
import type { EditMemory } from './response-edits.js';

/** What judging one check's change takes. */
export interface Judging {
  images: ImageWorkers;
  /** Under `-u` a change in doubt is simply accepted anew, so nothing is built to decide it. */
  isUpdating: boolean;
  /** Decides the check with another version of the site as its reference. */
  examineAgainst(site: BaseSite): Promise<Outcome>;
}

type Ruling = Omit<ChangeStatus, 'fingerprint'>;

export class Acceptances {
  readonly #memory: EditMemory = new Map();

  constructor(
    readonly lookUp: (name: string) => StoredAcceptance | undefined,
    readonly versions?: AcceptedVersions,
  ) {}

  /** Whether the check's acceptance is of release 1.1.0, which knew a change by the DOM fingerprints of its pages. */
  needsDom({ key, title }: Check): boolean {
    return isLegacy(this.lookUp(acceptanceName(key.subject, title))?.fingerprint ?? '');
  }

  statusOfLoss({ key, title }: Check, fingerprint: typeof REMOVED | typeof LOST): ChangeStatus {
    const stored = this.lookUp(acceptanceName(key.subject, title, fingerprint));
    return { fingerprint, isAccepted: stored?.fingerprint === fingerprint };
  }

  async statusOfChange(change: PageChange, judging: Judging): Promise<ChangeStatus> {
    const { key, title } = change.check;
    const fingerprint = await fingerprintOf(change, judging.images, this.#memory);
    const stored = this.lookUp(acceptanceName(key.subject, title));
    if (!stored) return { fingerprint, isAccepted: false };
    const ruling = isLegacy(stored.fingerprint)
      ? await this.#ruleOnLegacy(stored, change, judging)
      : await this.#rule(stored, fingerprint, change, judging);
    return { fingerprint, ...ruling };
  }

  async #rule(
    stored: StoredAcceptance,
    found: string,
    { check }: PageChange,
    judging: Judging,
  ): Promise<Ruling> {
    const likeness = compareFingerprints(stored.fingerprint, found, check.threshold > 0);
    if (likeness.kind === 'same') return { isAccepted: true };
    if (likeness.kind === 'other' || !stored.edits || !this.versions || judging.isUpdating)
      return expired(stored, likeness.reason);
    const difference = await this.#differenceFromVersion(this.versions, stored.edits, judging).catch(
      messageOf,
    );
    return difference === undefined ? { isAccepted: true } : expired(stored, difference);
  }

  /** Such a fingerprint is blind to some changes. The commit that added its file shows them, if there is one. */
  async #ruleOnLegacy(stored: StoredAcceptance, change: PageChange, judging: Judging): Promise<Ruling> {
    const likeness = compareLegacy(stored.fingerprint, change);
    if (likeness === 'same') return { isAccepted: true };
    if (likeness === 'other' || judging.isUpdating)
      return expired(stored, 'the change is not the one that was seen.');
    const unproven = {
      isAccepted: true,
      warning: `Its acceptance in ${shownPath(stored.file)} is of Routeproof 1.1, which cannot tell every further change once the base or the machine is another. Look at the page, and renew the acceptance with "-u".`,
    };
    const edits = await this.versions?.history.editsUpTo(stored.file);
    if (!edits || !this.versions) return unproven;
    return this.#differenceFromVersion(this.versions, edits, judging).then(
      (difference) => (difference === undefined ? { isAccepted: true } : expired(stored, difference)),
      () => unproven,
    );
  }

  /** Says how the site differs from the accepted version, if it does. Throws if the two cannot be compared. */
  async #differenceFromVersion(
    versions: AcceptedVersions,
    edits: BranchEdits,
    { examineAgainst }: Judging,
  ): Promise<string | undefined> {
    const outcome = await examineAgainst(await versions.siteWith(edits));
    if (outcome.kind === 'error') throw outcome.error;
    if (outcome.kind === 'same' || outcome.kind === 'within-threshold' || outcome.kind === 'flaky')
      return undefined;
    if (outcome.kind !== 'different')
      return 'the accepted version, merged with the base, does not show this page.';
    const { regions, changes, errors } = outcome.comparison;
    const where = [...regions.map(describeRect), ...changes.map(({ description }) => description), ...errors];
    return `the page differs from the accepted version, merged with the base, in: ${listSome(where, 3)}.`;
  }
}

function expired({ file }: StoredAcceptance, reason: string): Ruling {
  return {
    isAccepted: false,
    whyNot: oneLine(`Its acceptance in ${shownPath(file)} no longer holds: ${reason}`),
  };
}
