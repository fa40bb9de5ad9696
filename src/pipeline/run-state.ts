import { ReuseCache } from '../baselines/reuse-cache.js';
import { BaselineStore, type Baseline } from '../baselines/store.js';
import type { Renderer } from '../capture/fingerprint.js';
import type { Studio } from '../capture/studio.js';
import type { Take } from '../capture/take.js';
import type { Comparison } from '../compare/compare-bitmaps.js';
import type { ResolvedConfig } from '../config/types.js';
import { StaticOutput } from '../content/static-output.js';
import { messageOf, RouteproofError } from '../errors.js';
import type { RunTiming, Trend } from '../extension/results.js';
import { logger } from '../logger.js';
import { Ledger } from './ledger.js';
import { runConditions } from './reuse-key.js';
import { RoutePages } from './route-pages.js';
import type { Session } from './session.js';
import type { Shot, UpdateMode } from './shot.js';
import { Workspace } from './workspace.js';

/** What the stages of one run share. */
export class RunState {
  readonly config: ResolvedConfig;
  readonly store: BaselineStore;
  readonly workspace: Workspace;
  readonly cache: ReuseCache;
  readonly pages: RoutePages;
  readonly conditions?: string;
  readonly ledger = new Ledger();
  readonly timing: RunTiming = { discovery: 0, render: 0, compare: 0, ai: 0, total: 0 };
  readonly errors = new Set<string>();
  readonly trends: Trend[] = [];
  /** By topic, so that each is said once. */
  readonly notices = new Map<string, string>();
  /** A batch has been asked for. */
  hasBegun = false;
  isOver = false;
  #otherPlatforms?: Promise<string[]>;

  constructor(
    readonly session: Session,
    readonly studio: Studio,
    readonly mode: UpdateMode,
    runnerConfig?: string,
  ) {
    const config = (this.config = session.config);
    this.store = new BaselineStore(config.baselineDir);
    this.workspace = new Workspace(config.homeFolder);
    this.cache = new ReuseCache(this.workspace.pathOf('cache'));
    this.pages = new RoutePages(
      config,
      studio,
      config.outDir ? new StaticOutput(config.outDir, config) : undefined,
    );
    this.conditions = runConditions(config, studio.settings, runnerConfig);
  }

  /** The platform that draws this run's pictures. */
  async platform(browser = this.config.browsers[0] ?? 'chromium'): Promise<string> {
    return this.config.connect ? (await this.studio.browsers.renderer(browser)).platform : process.platform;
  }

  async compare(
    { check, baselineFile = '' }: Shot,
    expected: Buffer,
    { png, scale }: Pick<Take, 'png' | 'scale'>,
  ): Promise<Comparison> {
    const start = performance.now();
    const rects = check.masks.flatMap((mask) => ('rect' in mask ? mask.rect : []));
    const ignore = rects.map(({ x, y, width, height }) => ({
      x: x * scale,
      y: y * scale,
      width: width * scale,
      height: height * scale,
    }));
    try {
      return await this.session.images.compare(expected, png, { ignore });
    } catch (error) {
      throw new RouteproofError(
        `Could not compare the picture with the baseline ${baselineFile}: ${messageOf(error)}. If that file is damaged, restore or delete it.`,
      );
    } finally {
      this.timing.compare += performance.now() - start;
    }
  }

  /** For a picture that has no baseline or differs from it: says so if that may be because of the machine. */
  async noteEnvironment(baseline: Baseline | undefined, file = '', renderer?: Renderer): Promise<void> {
    const [platform = ''] = file.split('/');
    const then = baseline?.metadata?.renderer;
    const remedy =
      'Record them here too, approve those of a CI run with "routeproof approve --from", or share one browser with "connect".';
    if (!baseline) {
      this.#otherPlatforms ??= this.store.platforms().then((all) => (all.includes(platform) ? [] : all));
      const others = await this.#otherPlatforms;
      if (others.length > 0)
        this.#notice(
          'platform',
          `The baselines were made on another platform (${others.join(', ')}), and there are none for ${platform}. ${remedy}`,
        );
    } else if (then && renderer && then.version !== renderer.version) {
      this.#notice(
        'renderer',
        `Some baselines were made with another browser version (${then.version}; this is ${renderer.version}), which may be why they differ.`,
      );
    } else if (then && renderer && then.calibration !== renderer.calibration) {
      this.#notice(
        'renderer',
        `Some baselines were made on a machine with other fonts or text rendering, which may be why they differ. ${remedy}`,
      );
    }
  }

  #notice(topic: string, message: string): void {
    if (this.notices.has(topic)) return;
    this.notices.set(topic, message);
    logger.warn(message);
  }
}
