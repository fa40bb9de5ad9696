import type { Frame, Page } from 'playwright';
import { count, listSome } from '../../messages/wording.js';
import type { Rect } from '../../model/rect.js';
import type { ScrollContainer, Content, OffScreenContent } from '../../model/off-screen.js';
import { sha256 } from '../../system/hash.js';
import { MAX_SCROLL_SCREENSHOTS, type FrameOffScreen } from '../page/protocol.js';
import { call, callAll, framesInOrder, placeOf } from '../tabs/runtime-calls.js';
import { assetHash } from './assets.js';
import { repaintBeforeScrolling, takeScrollScreenshots, type CapturedPage } from './scroll-screenshots.js';

/** Scroll screenshots of further containers would outlast the page's timeout. */
const MAX_PER_PAGE = 120;
/** Those that change the page come last, so that the others are captured on the page that the screenshot shows. */
const ORDER = ['inert', 'watched', 'page'];

/** The off-screen content that is already known, and need not be read again. With nothing set, all of it is read. */
export interface OffScreenOptions {
  /** `contents` is left out if the page's `textHash` is this one. */
  knownContent?: string | 'any';
}

interface PlacedFrame {
  frame: Frame;
  offScreen: FrameOffScreen;
  /** For a child frame: where it lies in the page, and whether the screenshot shows it. */
  place?: { box: Rect; isWhole: boolean };
}

/** Reads the off-screen content of all frames of a page that has just been captured. */
export async function readOffScreen(
  captured: CapturedPage,
  options: OffScreenOptions,
  mayScroll: boolean,
): Promise<{ offScreen: OffScreenContent; warnings: string[] }> {
  const frames = await placedFrames(captured.tab.page, mayScroll);
  const textHash = sha256(frames.map(({ offScreen }) => offScreen.textHash).join()).slice(0, 16);
  const isKnown = options.knownContent === 'any' || options.knownContent === textHash;
  const contents = isKnown
    ? undefined
    : (await Promise.all(frames.map((placed) => contentsOf(captured, placed)))).flat();
  const { containers, cutShort } = await containersOf(captured, frames);
  const bars = frames.flatMap((placed) =>
    placed.offScreen.bars.map((bar) => ({ ...bar, box: inScreenshot(captured, placed, bar.box) })),
  );
  const glyphs = [...new Set(frames.flatMap(({ offScreen }) => offScreen.missingGlyphs))];
  const unscrolled = frames.filter(
    ({ place, offScreen }) => place?.isWhole === false && offScreen.containers.length > 0,
  );
  return {
    offScreen: {
      textHash,
      contents,
      containers,
      bars,
      scrolling: frames[0]?.offScreen.scrolling ?? 'none',
    },
    warnings: [
      ...(glyphs.length > 0
        ? [
            `No font covers the characters ${listSome(glyphs.map(nameOfCharacter), 12)}, so they are drawn as boxes and checked as text. Install a font that has them.`,
          ]
        : []),
      ...(cutShort.length > 0
        ? [
            `Only the text is checked in the far part of ${listSome(cutShort, 3)}. The limit is ${MAX_SCROLL_SCREENSHOTS} screenshots of a scroll container, and ${MAX_PER_PAGE} on a page.`,
          ]
        : []),
      ...(unscrolled.length > 0
        ? [
            `Only the text is checked in what scrolls inside ${count(unscrolled.length, 'frame')} of which the screenshot shows half or less.`,
          ]
        : []),
    ],
  };
}

/** The frames that a visitor sees, parents first. */
async function placedFrames(page: Page, mayScroll: boolean): Promise<PlacedFrame[]> {
  const answers = await callAll(page, 'offScreen', () => [mayScroll]);
  const frames: PlacedFrame[] = [];
  for (const frame of framesInOrder(page.mainFrame())) {
    const offScreen = answers.find((answer) => answer.frame === frame)?.value;
    const parent = frames.find((placed) => placed.frame === frame.parentFrame());
    if (offScreen && !frame.parentFrame()) frames.push({ frame, offScreen });
    const own = offScreen && parent && (await placeOf(frame).catch(() => undefined));
    if (!own) continue;
    const { box: { x, y } = { x: 0, y: 0 }, isWhole = true } = parent.place ?? {};
    frames.push({
      frame,
      offScreen,
      place: { box: { ...own.box, x: own.box.x + x, y: own.box.y + y }, isWhole: isWhole && own.isWhole },
    });
  }
  return frames;
}

function inScreenshot(
  { clip, scale }: CapturedPage,
  { place }: PlacedFrame,
  { x, y, width, height }: Rect,
): Rect {
  const [left, top] = [x + (place?.box.x ?? 0) - clip.x, y + (place?.box.y ?? 0) - clip.y];
  const pixels = (length: number): number => Math.round(length * scale);
  return { x: pixels(left), y: pixels(top), width: pixels(width), height: pixels(height) };
}

async function contentsOf(captured: CapturedPage, placed: PlacedFrame): Promise<Content[]> {
  const { frame, place } = placed;
  const scrolledAway =
    place?.isWhole === false &&
    ({ reason: 'inside an area that scrolls', shown: 0, isReachable: true } as const);
  const contents = await call(frame, 'contents');
  return Promise.all(
    contents.map(async (own) => {
      const content = { ...scrolledAway, ...own };
      const { selector, reason, image, box } = content;
      return {
        ...content,
        selector: place ? `iframe ${selector}` : selector,
        image: image && (reason ? ((await assetHash(captured.tab, image)) ?? '') : ''),
        box: box && inScreenshot(captured, placed, box),
      };
    }),
  );
}

async function containersOf(
  captured: CapturedPage,
  frames: PlacedFrame[],
): Promise<{ containers: ScrollContainer[]; cutShort: string[] }> {
  const found = frames
    .filter(({ place }) => place?.isWhole !== false)
    .flatMap((placed) =>
      placed.offScreen.containers.map((container, index) => ({ placed, container, index })),
    )
    .sort((a, b) => ORDER.indexOf(a.container.kind) - ORDER.indexOf(b.container.kind));
  if (found.length > 0) await repaintBeforeScrolling(captured);
  const containers: ScrollContainer[] = [];
  const cutShort: string[] = [];
  let left = MAX_PER_PAGE;
  for (const { placed, container, index } of found) {
    const selector =
      placed.place && container.selector !== 'the frame'
        ? `iframe ${container.selector}`
        : container.selector;
    const address = { frame: placed.frame, index, kind: container.kind, frameBox: placed.place?.box };
    const { screenshots, isCutShort } =
      left > 0 ? await takeScrollScreenshots(captured, address) : { screenshots: [], isCutShort: true };
    left -= screenshots.length;
    if (isCutShort) cutShort.push(selector);
    containers.push({ selector, box: inScreenshot(captured, placed, container.box), screenshots });
  }
  return { containers, cutShort };
}

function nameOfCharacter(character: string): string {
  return /\p{Co}/u.test(character) ? `U+${character.codePointAt(0)?.toString(16).toUpperCase()}` : character;
}
