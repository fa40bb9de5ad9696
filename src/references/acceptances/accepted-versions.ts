import type { History, Side } from '../../base/plan-base.js';
import type { BranchEdits } from '../../base/branch-edits.js';
import { RouteproofError } from '../../messages/errors.js';
import type { BaseSite } from '../base/base-site.js';

/** Each costs an install and a build. */
const MAX_VERSIONS = 3;

/** Serves another version of the site until `close` is called. */
export type SideOpener = (side: Side) => Promise<{ site: BaseSite; close(): Promise<void> }>;

/** For a base that is a git ref: the accepted versions of the site, each merged with today's base, built and served. */
export class AcceptedVersions {
  readonly #sites = new Map<string, ReturnType<SideOpener>>();

  constructor(
    readonly history: History,
    readonly openSide: SideOpener,
  ) {}

  /** Throws, with the reason, if that version cannot be had. */
  async siteWith(edits: BranchEdits): Promise<BaseSite> {
    const key = JSON.stringify(edits);
    if (!this.#sites.has(key) && this.#sites.size >= MAX_VERSIONS)
      throw new RouteproofError(`a run builds no more than ${MAX_VERSIONS} accepted versions.`);
    const opening = this.#sites.get(key) ?? this.history.sideWith(edits).then(this.openSide);
    this.#sites.set(key, opening);
    return (await opening).site;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#sites.values()].map(async (opening) => (await opening).close()));
  }
}
