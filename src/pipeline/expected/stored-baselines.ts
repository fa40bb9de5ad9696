import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { BaselineStore } from '../../baselines/store.js';
import { Browsers } from '../../capture/browsers/browsers.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { Results } from '../../report/results.js';
import type { Check } from '../plan/checks.js';
import type { Coverage, Expectation, ExpectedPictures, Notice } from './expectation.js';

const REMEDY =
  'Record them here too, approve those of a CI run with "routeproof approve --from", or share one browser with "connect".';

/** The committed baselines as the source of expected pictures. */
export class StoredBaselines implements ExpectedPictures {
  readonly #store: BaselineStore;
  #otherPlatforms?: Promise<string[]>;

  constructor(
    readonly config: ResolvedConfig,
    readonly browsers: Browsers,
  ) {
    this.#store = new BaselineStore(config.baselineDir);
  }

  async find({ id, key }: Check): Promise<Expectation> {
    const store = this.#store;
    const platform = await this.#platform(key.browser);
    const name = `${platform}/${id}`;
    return {
      name,
      hash: () => store.hashOf(name),
      read: () => store.read(name),
      bytes: () => readFileSync(store.pathOf(name)),
      accept: (bytes) => store.write(name, bytes),
      doubt: async (expected, renderer) =>
        expected ? rendererNotice(expected.metadata?.renderer, renderer) : this.#platformNotice(platform),
    };
  }

  /** The baselines of this platform that nothing used, and that no test which did not run could have used. */
  async obsolete(used: Set<string>, { specs }: Coverage): Promise<Results['obsolete']> {
    const { config } = this;
    const allSpecsPassed = [...specs.values()].every(Boolean);
    const obsolete: Results['obsolete'] = [];
    for (const file of await this.#store.list(await this.#platform())) {
      // Another machine may test other browsers.
      const isOurBrowser =
        file.endsWith('/image.png') || config.browsers.some((browser) => file.endsWith(`-${browser}.png`));
      if (!isOurBrowser || used.has(file.slice(file.indexOf('/') + 1))) continue;
      const baseline = await this.#store.read(file).catch(() => undefined);
      if (!baseline) continue;
      const { metadata, hash } = baseline;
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
