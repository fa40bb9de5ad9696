import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Metadata } from '../../baselines/format.js';
import { idOf, withoutSlug } from '../../baselines/names.js';
import { BaselineStore } from '../../baselines/store.js';
import type { Browsers } from '../../capture/browsers/browsers.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import { outputFolder } from '../../config/output-folder.js';
import type { ResolvedConfig } from '../../config/types.js';
import { redact } from '../../messages/secrets.js';
import type { Results } from '../../report/results.js';
import type { Check, Unclaimed } from '../plan/checks.js';
import type { Coverage, Expectation, ExpectedPictures, Notice } from './expectation.js';

const REMEDY =
  'Record them here too, approve those of a CI run with "routeproof approve --from", or share one browser with "connect".';

/** The committed baselines as the source of expected pictures. */
export class StoredBaselines implements ExpectedPictures {
  readonly #store: BaselineStore;
  readonly #listings = new Map<string, Promise<Map<string, string>>>();
  #otherPlatforms?: Promise<string[]>;

  constructor(
    readonly config: ResolvedConfig,
    readonly browsers: Browsers,
  ) {
    this.#store = new BaselineStore(config.baselineDir, outputFolder(config.homeFolder));
  }

  async find({ id, key }: Check): Promise<Expectation> {
    const store = this.#store;
    const platform = await this.#platform(key.browser);
    const own = `${platform}/${id}`;
    // A slug leaves out the secrets that were known when it was made, and its hash stays.
    const stored = existsSync(store.pathOf(own))
      ? own
      : ((await this.#filesByHash(platform)).get(withoutSlug(id)) ?? own);
    const isMisnamed =
      stored !== own && redact(key.subject) !== key.subject && existsSync(store.pathOf(stored));
    const name = isMisnamed || !existsSync(store.pathOf(stored)) ? own : stored;
    const file = (): string => (isMisnamed && !existsSync(store.pathOf(own)) ? stored : name);
    return {
      name,
      isMisnamed,
      hash: () => store.hashOf(file()),
      read: () => store.read(file()),
      bytes: () => readFileSync(store.pathOf(file())),
      async accept(bytes) {
        await store.write(name, bytes);
        if (isMisnamed) await store.remove(stored);
      },
      doubt: async (expected, renderer) =>
        expected ? rendererNotice(expected.metadata?.renderer, renderer) : this.#platformNotice(platform),
    };
  }

  async unclaimed(checks: Check[]): Promise<Unclaimed[]> {
    // Under `connect`, the platform is not known without the browser.
    if ((await this.#store.platforms()).length === 0) return [];
    const unused = await this.#unused(new Set(checks.map(({ id }) => id)));
    return unused.flatMap(({ file, hash, metadata }) =>
      metadata?.key.kind === 'route' && !metadata.spec
        ? {
            id: idOf(file),
            file,
            hash,
            path: metadata.key.subject,
            via: metadata.via,
            viewport: metadata.key.viewport,
            state: metadata.key.state,
          }
        : [],
    );
  }

  remove(file: string): Promise<void> {
    return this.#store.remove(file);
  }

  /** The baselines of this platform that nothing used, and that no test which did not run could have used. */
  async obsolete(used: Set<string>, { specs }: Coverage): Promise<Results['obsolete']> {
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

  /** The platform that draws this run's pictures. */
  async #platform(browser = this.config.browsers[0] ?? 'chromium'): Promise<string> {
    return this.config.connect ? (await this.browsers.renderer(browser)).platform : process.platform;
  }

  async #platformNotice(platform: string): Promise<Notice | undefined> {
    this.#otherPlatforms ??= this.#store.platforms().then((all) => (all.includes(platform) ? [] : all));
    const others = await this.#otherPlatforms;
    if (others.length === 0) return undefined;
    return {
      topic: 'platform',
      message: `The baselines were made on another platform (${others.join(', ')}), and there are none for ${platform}. ${REMEDY}`,
    };
  }
}

function rendererNotice(then?: Renderer, now?: Renderer): Notice | undefined {
  if (!then || !now || (then.version === now.version && then.calibration === now.calibration))
    return undefined;
  return {
    topic: 'renderer',
    message:
      then.version === now.version
        ? `Some baselines were made on a machine with other fonts or text rendering, which may be why they differ. ${REMEDY}`
        : `Some baselines were made with another browser version (${then.version}; this is ${now.version}), which may be why they differ.`,
  };
}
