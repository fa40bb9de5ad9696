import type { Check } from '../../check/check.js';
import { visitPage } from '../../capture/visit-page.js';
import { urlOfRoute } from '../../content/prepare-route.js';
import { logger } from '../../messages/logger.js';
import type { RunWarning } from '../../messages/run-warning.js';
import { count } from '../../messages/wording.js';
import { shownPath } from '../../system/files.js';
import type { InventoryItem, ReferenceSource, SlotContext, SourceSlot } from '../source.js';
import { readAcceptances, type AcceptanceTest } from './acceptance-files.js';
import { AcceptanceWriter, acceptanceName } from './acceptance-writer.js';
import type { BaseSite } from './base-site.js';
import { baseSlot } from './base-slot.js';
import { LOST, REMOVED } from './change-fingerprint.js';
import type { Outcome } from '../../check/outcome.js';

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

  private constructor(
    readonly liveSite: BaseSite,
    readonly baselines: ReferenceSource,
    readonly isAccepted: AcceptanceTest,
    home: string,
  ) {
    this.label = liveSite.label;
    this.#writer = new AcceptanceWriter(home, this.label);
  }

  /** `home` is the folder that holds the acceptances. */
  static async open(site: BaseSite, baselines: ReferenceSource, home: string): Promise<Base> {
    const baseHome = site.kind === 'checkout' ? site.config.homeFolder : undefined;
    return new Base(site, baselines, await readAcceptances(home, baseHome), home);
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
      ...(await baseSlot(this.liveSite, check, context)),
      name: this.label,
      against: this.label,
      writer: this.#writer,
      acceptanceOf: async (outcome) => {
        const fingerprint = await fingerprintOf(outcome);
        if (!fingerprint) return undefined;
        const name = acceptanceName(check.key.subject, check.title, fingerprint);
        return { fingerprint, isAccepted: this.isAccepted(name, fingerprint) };
      },
      // The released format of results.json has `file` and `replaces` in every candidate.
      candidateFor: ({ hash = '', fingerprint }) =>
        fingerprint ? { file: '', hash, replaces: null, mark: fingerprint } : undefined,
    };
  }

  /** A run against a base does not use the baselines of routes, so it cannot tell which are obsolete. */
  obsolete(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  remove(file: string): Promise<void> {
    return this.baselines.remove(file);
  }

  async flush(): Promise<void> {
    const file = await this.#writer.flush();
    if (file)
      logger.info(
        `Accepted the changes of ${count(this.#writer.count, 'screenshot')}. Commit ${shownPath(file)}.`,
      );
  }

  close(): Promise<void> {
    return this.liveSite.capture.close();
  }
}

async function fingerprintOf(outcome: Outcome): Promise<string | undefined> {
  if (outcome.kind === 'route-removed') return REMOVED;
  if (outcome.kind === 'state-lost') return LOST;
  const hasChanged = outcome.kind === 'different' || outcome.kind === 'within-threshold';
  return hasChanged ? outcome.lookup.fingerprintOf?.(outcome.attempt) : undefined;
}
