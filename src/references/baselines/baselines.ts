import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Metadata } from '../../baselines/format.js';
import { idOf, withoutSlug } from '../../baselines/names.js';
import { BaselineStore } from '../../baselines/store.js';
import type { Browsers } from '../../capture/browsers/browsers.js';
import type { Check } from '../../check/check.js';
import { storedReference } from '../../check/reference.js';
import { outputFolder } from '../../config/output-folder.js';
import type { ResolvedConfig } from '../../config/types.js';
import { redact } from '../../messages/secrets.js';
import type { Results } from '../../report/results.js';
import type { InventoryItem, ReferenceSource, RunExtent, SlotContext, SourceSlot } from '../source.js';
import { MISNAMED, platformWarning, rendererWarning } from './baseline-warnings.js';
import { BaselineWriter } from './baseline-writer.js';

/** The committed baselines as the source of references. */
export class Baselines implements ReferenceSource {
  readonly #store: BaselineStore;
  readonly #writer: BaselineWriter;
  readonly #listings = new Map<string, Promise<Map<string, string>>>();
  #platforms?: Promise<string[]>;

  constructor(
    readonly config: ResolvedConfig,
    readonly browsers: Browsers,
  ) {
    this.#store = new BaselineStore(config.baselineDir, outputFolder(config.homeFolder));
    this.#writer = new BaselineWriter(this.#store);
  }

  async slotFor(check: Check, { site, isUpdating }: SlotContext): Promise<SourceSlot> {
    const store = this.#store;
    const platform = await this.#platform(check.key.browser);
    const { name, misnamed } = await this.#locate(check, platform);
    if (misnamed) this.#writer.moveOnAccept(misnamed, name);
    if (misnamed && !isUpdating) site.warn(MISNAMED);
    const mustBeSaved = misnamed !== undefined && isUpdating;
    const file = (): string => (misnamed && !existsSync(store.pathOf(name)) ? misnamed : name);
    // Only a hash that was found is kept, since another test of the run may yet write the file.
    let knownHash: string | undefined;
    const hash = async (): Promise<string | undefined> => (knownHash ??= await store.hashOf(file()));
    return {
      name,
      mustBeSaved,
      writer: this.#writer,
      mayBeSaved: (reference) => !check.negated && (!reference || isUpdating),
      async confirms({ baselineHash, isStateAbsent, isOutdated }) {
        if (mustBeSaved || (isOutdated && isUpdating)) return false;
        if (isStateAbsent) return (await hash()) === undefined;
        return baselineHash !== undefined && baselineHash === (await hash());
      },
      async find() {
        const baseline = await store.read(file());
        knownHash = baseline?.hash;
        if (!baseline) return {};
        const maskSizes = baseline.metadata?.maskSizes;
        return {
          reference: storedReference(baseline),
          captureOptions: maskSizes && { maskSizes },
        };
      },
      hasState: async () => (await hash()) !== undefined,
      async baseline() {
        const known = await hash();
        if (!known) return undefined;
        return { file: file(), hash: known, read: () => readFileSync(store.pathOf(file())) };
      },
      warningFor: async (reference, renderer) =>
        reference
          ? rendererWarning(reference.metadata?.renderer, renderer)
          : platformWarning(platform, await (this.#platforms ??= store.platforms())),
      candidateFor: (found) =>
        found.hash
          ? { file: name, hash: found.hash, replaces: misnamed ? null : (found.baselineHash ?? null) }
          : undefined,
    };
  }

  /** The baselines that route tests made, and that none of these checks asks for. */
  async inventory(checks: Check[]): Promise<InventoryItem[]> {
    // Under `connect`, the platform is not known without the browser.
    if ((await this.#store.platforms()).length === 0) return [];
    const items: InventoryItem[] = [];
    for (const { file, hash, metadata } of await this.#unused(new Set(checks.map(({ id }) => id)))) {
      if (metadata?.key.kind !== 'route' || metadata.spec) continue;
      const { subject, viewport, state } = metadata.key;
      items.push({ path: subject, via: metadata.via, viewport, state, baseline: { file, hash } });
    }
    return items;
  }

  hasPage(): Promise<boolean> {
    return Promise.resolve(true);
  }

  /** The baselines of this platform that nothing used, and that no test which did not run could have used. */
  async obsolete(used: Set<string>, { specs }: RunExtent): Promise<Results['obsolete']> {
    const { config } = this;
    const allSpecsPassed = [...specs.values()].every(Boolean);
    const obsolete: Results['obsolete'] = [];
    for (const { file, hash, metadata } of await this.#unused(used)) {
      const spec = metadata?.spec && path.join(config.homeFolder, metadata.spec);
      // A spec that still exists and did not run belongs to another runner or project.
      const isUnused =
        metadata && !spec
          ? config.routeTests
          : allSpecsPassed && (!spec || specs.has(spec) || !existsSync(spec));
      if (isUnused) obsolete.push({ file, hash });
    }
    return obsolete;
  }

  remove(file: string): Promise<void> {
    return this.#writer.remove(file);
  }

  sweep(): Promise<void> {
    return this.#store.sweep();
  }

  /** Each baseline is written at once. */
  flush(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  /**
   * A file name is a slug and a hash. The slug leaves out the secrets that were known when the baseline was made,
   * so a baseline is also looked for by its hash alone. It is `misnamed` if its slug shows a secret of today.
   */
  async #locate({ id, key }: Check, platform: string): Promise<{ name: string; misnamed?: string }> {
    const exists = (file: string): boolean => existsSync(this.#store.pathOf(file));
    const own = `${platform}/${id}`;
    if (exists(own)) return { name: own };
    const other = (await this.#filesByHash(platform)).get(withoutSlug(id));
    if (!other || other === own || !exists(other)) return { name: own };
    return redact(key.subject) === key.subject ? { name: other } : { name: own, misnamed: other };
  }

  async #unused(ids: Set<string>): Promise<{ file: string; hash: string; metadata?: Metadata }[]> {
    const files = await this.#store.list(await this.#platform());
    const present = new Set(files.map(idOf));
    const elsewhere = new Set([...ids].filter((id) => !present.has(id)).map(withoutSlug));
    const unused = [];
    for (const file of files) {
      // Another machine may test other browsers.
      const isOurBrowser =
        file.endsWith('/image.png') ||
        this.config.browsers.some((browser) => file.endsWith(`-${browser}.png`));
      if (!isOurBrowser || ids.has(idOf(file)) || elsewhere.has(withoutSlug(file))) continue;
      const baseline = await this.#store.read(file).catch(() => undefined);
      if (baseline) unused.push({ file, hash: baseline.hash, metadata: baseline.metadata });
    }
    return unused;
  }

  #filesByHash(platform: string): Promise<Map<string, string>> {
    const listing =
      this.#listings.get(platform) ??
      this.#store.list(platform).then((files) => new Map(files.map((file) => [withoutSlug(file), file])));
    this.#listings.set(platform, listing);
    return listing;
  }

  /** The platform that draws this run's screenshots. */
  async #platform(browser = this.config.browsers[0] ?? 'chromium'): Promise<string> {
    return this.config.connect ? (await this.browsers.renderer(browser)).platform : process.platform;
  }
}
