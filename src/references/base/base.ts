import path from 'node:path';
import type { BranchEdits } from '../../base/branch-edits.js';
import { visitPage } from '../../capture/visit-page.js';
import type { Check } from '../../check/check.js';
import { examine, type Examination } from '../../check/examine.js';
import type { Outcome } from '../../check/outcome.js';
import { urlOfRoute } from '../../content/prepare-route.js';
import { logger } from '../../messages/logger.js';
import type { RunWarning } from '../../messages/run-warning.js';
import { count } from '../../messages/wording.js';
import { shownPath } from '../../system/files.js';
import { ACCEPTED_FOLDER, readAcceptances, sweepAcceptances } from '../acceptances/acceptance-files.js';
import { AcceptanceWriter } from '../acceptances/acceptance-writer.js';
import { Acceptances } from '../acceptances/acceptances.js';
import type { AcceptedVersions } from '../acceptances/accepted-versions.js';
import { LOST, REMOVED } from '../acceptances/fingerprint.js';
import type { ChangeStatus, InventoryItem, ReferenceSource, SlotContext, SourceSlot } from '../source.js';
import type { BaseSite } from './base-site.js';
import { baseSlot } from './base-slot.js';
import type { BaseLookup } from './capture-base.js';

const BASELINES_FOR_OTHER_HOSTS: RunWarning = {
  topic: 'baselines for other hosts',
  message: 'A route on another host is the same on the base, so it is compared with a stored baseline.',
};

const BASELINES_FOR_SPECS: RunWarning = {
  topic: 'baselines for specs',
  message:
    "A spec's own page, element or image cannot be made again on the base, so it is compared with a stored baseline.",
};

/** Another version of the site as the source of references. What it cannot show is left to the baselines. */
export class Base implements ReferenceSource {
  readonly label: string;
  readonly #writer: AcceptanceWriter;
  readonly #edits: Promise<BranchEdits | undefined>;

  private constructor(
    readonly liveSite: BaseSite,
    readonly baselines: ReferenceSource,
    readonly acceptances: Acceptances,
    readonly home: string,
  ) {
    this.label = liveSite.label;
    this.#writer = new AcceptanceWriter(home, this.label);
    // Read now, since the user may edit files while the run goes on.
    const leftOut = [path.join(home, ACCEPTED_FOLDER), liveSite.config.baselineDir];
    this.#edits = Promise.resolve(acceptances.versions?.history.workingEdits(leftOut)).catch(
      (error: unknown) => {
        logger.debug('The edits of the working tree were not read:', error);
        return undefined;
      },
    );
  }

  /** `home` is the folder that holds the acceptances. */
  static async open(
    site: BaseSite,
    baselines: ReferenceSource,
    home: string,
    versions?: AcceptedVersions,
  ): Promise<Base> {
    const baseHome = site.kind === 'checkout' ? site.config.homeFolder : undefined;
    return new Base(site, baselines, new Acceptances(await readAcceptances(home, baseHome), versions), home);
  }

  inventory(): Promise<InventoryItem[]> {
    return Promise.resolve(
      this.liveSite.routes.map(({ path, discoveredVia }) => ({ path, via: discoveredVia })),
    );
  }

  async hasPage(path: string): Promise<boolean> {
    const { capture, config } = this.liveSite;
    const visit = await visitPage(capture, config, urlOfRoute({ path }, config)).catch(() => undefined);
    return visit?.status !== 404 && visit?.status !== 410;
  }

  async slotFor(check: Check, context: SlotContext): Promise<SourceSlot> {
    const { site, load } = context;
    const isOnOtherHost = load && new URL(load.url).origin !== site.capture.settings.origin;
    if (check.kind === 'spec' || isOnOtherHost) {
      site.warn(isOnOtherHost ? BASELINES_FOR_OTHER_HOSTS : BASELINES_FOR_SPECS);
      return this.baselines.slotFor(check, context);
    }
    return {
      ...(await baseSlot(this.liveSite, check, context, this.acceptances.needsDom(check))),
      name: this.label,
      against: this.label,
      writer: this.#writer,
      acceptanceOf: (outcome, examination) => this.#acceptanceOf(check, context, outcome, examination),
      // The released format of results.json has `file` and `replaces` in every candidate.
      candidateFor: ({ hash = '', change }) =>
        change && { file: '', hash, replaces: null, mark: change.fingerprint, whyNot: change.whyNot },
    };
  }

  /** A run against a base does not use the baselines of routes, so it cannot tell which are obsolete. */
  obsolete(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  remove(file: string): Promise<void> {
    return this.baselines.remove(file);
  }

  edits(): Promise<BranchEdits | undefined> {
    return this.#edits;
  }

  async sweep(): Promise<void> {
    await Promise.all([sweepAcceptances(this.home), this.baselines.sweep()]);
  }

  async flush(): Promise<void> {
    const file = await this.#writer.flush(await this.#edits);
    if (file)
      logger.info(
        `Accepted the changes of ${count(this.#writer.count, 'screenshot')}. Commit ${shownPath(file)}.`,
      );
  }

  async close(): Promise<void> {
    await Promise.all([this.liveSite.capture.close(), this.acceptances.versions?.close(), this.#edits]);
  }

  async #acceptanceOf(
    check: Check,
    context: SlotContext,
    outcome: Outcome,
    examination?: Examination,
  ): Promise<ChangeStatus | undefined> {
    if (outcome.kind === 'route-removed') return this.acceptances.statusOfLoss(check, REMOVED);
    if (outcome.kind === 'state-lost') return this.acceptances.statusOfLoss(check, LOST);
    if (!examination || (outcome.kind !== 'different' && outcome.kind !== 'within-threshold'))
      return undefined;
    // A difference that is tolerated has nothing to accept.
    const isTolerated = outcome.kind === 'within-threshold' && outcome.comparison.share > 0;
    if (isTolerated && !context.compareContext.failOn.includes('changed')) return undefined;

    const examineAgainst = async (version: BaseSite): Promise<Outcome> => {
      const slot = await baseSlot(version, check, { ...context, expectsDifference: false });
      const found = await examine({ ...examination, slot, cache: undefined, expectsDifference: false });
      return found.kind === 'unconfirmed' ? found.retry() : found;
    };
    const change = await (outcome.lookup as BaseLookup).changeTo(outcome.attempt);
    const { site, isUpdating } = context;
    return this.acceptances.statusOfChange(change, { images: site.images, isUpdating, examineAgainst });
  }
}
