import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator } from 'playwright';
import { RouteproofError } from '../../messages/errors.js';
import { listSome } from '../../messages/wording.js';
import type { DomFingerprint } from '../../model/dom-fingerprint.js';
import type { Rect } from '../../model/rect.js';
import type { Mask } from '../../model/route.js';
import type { OffScreenContent } from '../../model/off-screen.js';
import { shownUrl } from '../network/traffic.js';
import type { ElementSnapshot, MaskSizes, MediaRace, Preparation } from '../page/protocol.js';
import { aimAt, call, callAll, isNavigationError } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { prepareAll, repaintAll } from './prepare-all.js';
import { settle, type SettleRequest } from './settle.js';
import { readDomFingerprint } from './dom-fingerprint.js';
import { readOffScreen, type OffScreenOptions } from './off-screen.js';

const MAX_SIDE = 65_000;
const MAX_PIXELS = 150_000_000;
/** A page that gives this many different screenshots in a row does not hold still. */
const MAX_SCREENSHOTS = 5;
/** How long a page with a socket or a worker is watched before it becomes a baseline. They send no signal to wait for. */
const WATCH_MS = 500;

export interface ScreenshotOptions {
  masks: Mask[];
  /** From the baseline: for each frame, the sizes at which to hold masked elements. */
  maskSizes?: MaskSizes[];
  /** Also take the element snapshot. */
  describe?: boolean;
  /** If the screenshot is not `expected`, the element snapshot and all off-screen content are read after all. */
  completeIfDifferent?: boolean;
  /** Also read the page's DOM fingerprint. */
  withDom?: boolean;
  /** Take two screenshots even of a page that seems still. */
  proveStill?: boolean;
  /** The screenshot of another load, which may stand for the first of those two. */
  earlier?: Buffer;
  /** A screenshot with these bytes is kept as it is. For any other, the page's layers are painted anew. */
  expected?: Buffer;
  /** What may be left out of the off-screen content. Without this option, none of it is read. */
  offScreen?: OffScreenOptions;
  /** The page is ours alone, so it may be left otherwise than it was found. */
  mayScroll?: boolean;
  /** Capture one screen, where the page is scrolled to. No off-screen content is read then. */
  inPlace?: boolean;
}

export interface Screenshot {
  png: Buffer;
  /** Set if the page never held still: the screenshot before `png`. */
  previous?: Buffer;
  scale: number;
  maskSizes: MaskSizes[];
  snapshot?: ElementSnapshot;
  dom?: DomFingerprint;
  offScreen?: OffScreenContent;
  mediaRace?: MediaRace;
  warnings: string[];
  /** What may keep content out of the screenshot, to be said when it becomes a baseline. */
  baselineWarnings?: string[];
}

/** A screenshot of a page, with how the page fared. */
export interface PageScreenshot extends Screenshot {
  /** What it is of, in CSS pixels. */
  clip: Rect;
  showsSomething: boolean;
  /** Nothing but the recorded responses went into the screenshot. */
  isRepeatable: boolean;
  openEnded: string[];
}

/** Settles the page and captures it, again if it stirred meanwhile. It is left prepared: `finish` restores it. */
export async function takeScreenshot(
  tab: Tab,
  options: ScreenshotOptions,
  howToSettle: SettleRequest,
  target?: Locator,
): Promise<PageScreenshot> {
  const settling = {
    tour: !target,
    masks: options.masks,
    copiesImages: tab.gate !== undefined,
    ...howToSettle,
  };
  let previous: Buffer | undefined;
  for (let screenshots = 1; ; screenshots++) {
    try {
      await settle(tab, settling);
      if (target) await aimAt(target, tab.settings.timeout / 2);
      const dom = options.withDom ? await readDomFingerprint(tab, options.masks) : undefined;
      const { screenshot, stirred } = await prepareAndCapture(tab, options);
      const { clip } = screenshot;
      const hearsLater = !screenshot.isRepeatable || tab.page.workers().length > 0;
      const isProven =
        !options.proveStill || (!hearsLater && options.earlier?.equals(screenshot.png) === true);
      const isStill = previous ? previous.equals(screenshot.png) : !stirred && isProven;
      if (isStill || screenshots >= MAX_SCREENSHOTS) {
        const { describe, offScreen } = isToBeComplete(options, screenshot.png)
          ? { describe: true, offScreen: {} }
          : options;
        const snapshot = describe
          ? await call(tab.page.mainFrame(), 'snapshot', options.inPlace ? { ...clip, x: 0, y: 0 } : clip)
          : undefined;
        const read =
          offScreen && !options.inPlace
            ? await readOffScreen(
                { tab, settling, ...screenshot, masks: options.masks },
                offScreen,
                options.mayScroll === true,
              )
            : undefined;
        return {
          ...screenshot,
          snapshot,
          dom,
          offScreen: read?.offScreen,
          warnings: [...screenshot.warnings, ...(read?.warnings ?? [])],
          previous: isStill ? undefined : previous,
        };
      }
      previous = screenshot.png;
      await callAll(tab.page, 'restore', () => []);
      if (options.proveStill && screenshots === 1 && hearsLater) await sleep(WATCH_MS);
    } catch (error) {
      if (screenshots >= MAX_SCREENSHOTS || tab.page.isClosed() || !isNavigationError(error)) throw error;
    }
  }
}

async function prepareAndCapture(
  tab: Tab,
  { masks, maskSizes = [], inPlace, expected }: ScreenshotOptions,
): Promise<{ screenshot: PageScreenshot; stirred: boolean }> {
  const { page, traffic } = tab;
  const started = traffic.started;
  tab.doing = 'taking the screenshot';
  const preparations = await prepareAll(page, masks, maskSizes, inPlace);
  const { clip, scale, badSelectors, offScreenFrames, overflowsLeft } = preparations[0] as Preparation;
  const { isChromium } = tab;
  if (badSelectors.length > 0)
    throw new RouteproofError(`The ignore selector "${badSelectors[0]}" is not valid CSS.`);
  refuseSize(clip, scale);
  if (!expected) await repaintAll(tab);
  for (const box of isChromium ? offScreenFrames : []) {
    await call(page.mainFrame(), 'bringOnScreen', box);
    const screenshot = await tab.camera.screenshot({ ...box, x: 0, y: 0 }, scale);
    await call(page.mainFrame(), 'coverWithScreenshot', box, screenshot.toString('base64'));
  }

  const shoot = (): Promise<Buffer> => tab.camera[inPlace ? 'screen' : 'screenshot'](clip, scale);
  let png = await shoot();
  if (expected && !expected.equals(png) && (await repaintAll(tab))) png = await shoot();
  if (
    Math.abs(png.readUInt32BE(20) - clip.height * scale) > 1 ||
    Math.abs(png.readUInt32BE(16) - clip.width * scale) > 1
  ) {
    throw new RouteproofError(
      `The browser gave a screenshot of ${png.readUInt32BE(16)}×${png.readUInt32BE(20)} px for ${clip.width}×${clip.height} px of page.`,
      { remedy: 'Capture a part of it with a Locator.' },
    );
  }
  const frames = (await callAll(page, 'aftermath', () => [])).map(({ value }) => value);
  if (frames[0]?.problem) throw new RouteproofError(frames[0].problem);
  const selectors = masks.flatMap((mask) => ('selector' in mask ? mask.selector : []));
  const unmatched = selectors.filter(
    (selector) => !preparations.some((preparation) => preparation?.maskSizes[selector]?.length),
  );
  const leftPending = [...new Set(frames.flatMap((frame) => frame.leftPending))];
  const screenshot: PageScreenshot = {
    png,
    clip,
    scale,
    maskSizes: selectors.length > 0 ? preparations.map((preparation) => preparation?.maskSizes ?? {}) : [],
    warnings: [
      ...frames.flatMap((frame) => frame.warnings),
      ...tab.workers.warnings,
      ...traffic.abandoned.map((url) => `Went on without ${shownUrl(url, page)}, which did not answer.`),
      ...(overflowsLeft && !isChromium
        ? ['This browser cannot capture the part of the page that lies left of the viewport.']
        : []),
      ...unmatched.map((selector) => `The ignore selector "${selector}" matches nothing.`),
    ],
    showsSomething: frames[0]?.showsSomething ?? false,
    isRepeatable: frames.every((frame) => !frame.unrepeatable) && traffic.abandoned.length === 0,
    mediaRace: (['met', 'possible'] as const).find((race) =>
      frames.some((frame) => frame.mediaRace === race),
    ),
    baselineWarnings: [
      ...frames.flatMap((frame) => frame.baselineWarnings),
      ...(leftPending.length > 0
        ? [
            `The screenshot was taken without waiting for ${listSome(leftPending)}, so what that brings is not checked.`,
          ]
        : []),
    ],
    openEnded: frames.flatMap((frame) => frame.openEnded),
  };
  return { screenshot, stirred: frames.some((frame) => frame.stirred) || traffic.started !== started };
}

export function isToBeComplete({ completeIfDifferent, expected }: ScreenshotOptions, png: Buffer): boolean {
  return completeIfDifferent === true && expected !== undefined && !expected.equals(png);
}

function refuseSize({ width, height }: Rect, scale: number): void {
  if (width < 1 || height < 1)
    throw new RouteproofError('The element has no size, so there is nothing to capture.', {
      remedy: 'Wait until it is visible.',
    });
  if (Math.max(width, height) * scale <= MAX_SIDE && width * height * scale ** 2 <= MAX_PIXELS) return;
  throw new RouteproofError(
    `The page is too large to capture: ${width * scale}×${height * scale} px. The limit is ${MAX_SIDE} px a side and ${MAX_PIXELS / 1e6} megapixels.`,
    { remedy: 'Capture a part of it with a Locator, or exclude the route.' },
  );
}
