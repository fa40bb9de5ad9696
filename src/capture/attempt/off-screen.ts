import type { Frame, Page } from 'playwright';
import { listSome } from '../../messages/wording.js';
import type { Rect } from '../../model/rect.js';
import type { ScrollContainer, Content, OffScreenContent } from '../../model/off-screen.js';
import { sha256 } from '../../system/hash.js';
import {
  MAX_SCROLL_SCREENSHOTS,
  WEB_FONTS,
  type FrameContainer,
  type FrameOffScreen,
} from '../page/protocol.js';
import { call, callAll, framesInOrder, placeOf } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { assetHash, fontsOf } from './assets.js';
import { takeScrollScreenshots, type CapturedPage } from './scroll-screenshots.js';

/** Views of further areas would outlast the page's timeout. */
const MAX_PER_PAGE = 120;
/** Those that change the page come last, so that it does not matter to them which of the others were spared. */
const ORDER = ['inert', 'watched', 'page'];

/** What a survey need not find out again. With nothing set, it is complete. */
export interface OffScreenOptions {
  /** The contents are left out if they have this hash. */
  knownContent?: string | 'any';
  /** The views of the areas with these seals are left out. */
  knownHashes?: string[] | 'any';
}

interface PlacedFrame {
  frame: Frame;
  survey: FrameOffScreen;
  /** For a child frame: where it lies in the page, and whether the picture shows it. */
  place?: { box: Rect; isWhole: boolean };
}

/** Surveys all frames of a page that has just been pictured. */
export async function readOffScreen(
  pictured: CapturedPage,
  wishes: OffScreenOptions,
  mayScroll: boolean,
): Promise<{ survey: OffScreenContent; warnings: string[] }> {
  const frames = await placedFrames(pictured.tab.page, mayScroll);
  const contentHash = sha256(frames.map(({ survey }) => survey.textHash).join()).slice(0, 16);
  const isKnown = wishes.knownContent === 'any' || wishes.knownContent === contentHash;
  const contents = isKnown
    ? undefined
    : (await Promise.all(frames.map((placed) => contentsOf(pictured, placed)))).flat();
  const { areas, cutShort } = await areasOf(pictured, frames, wishes.knownHashes ?? []);
  const bars = frames.flatMap((placed) =>
    placed.survey.bars.map((bar) => ({ ...bar, box: inPicture(pictured, placed, bar.box) })),
  );
  const glyphs = [...new Set(frames.flatMap(({ survey }) => survey.missingGlyphs))];
  return {
    survey: {
      textHash: contentHash,
      contents,
      containers: areas,
      bars,
      scrolling: frames[0]?.survey.scrolling ?? 'none',
    },
    warnings: [
      ...(glyphs.length > 0
        ? [
            `No font covers the characters ${listSome(glyphs.map(nameOfCharacter), 12)}, so they are pictured as boxes and checked as text. Install a font that has them.`,
          ]
        : []),
      ...(cutShort.length > 0
        ? [
            `Only the text is checked in the far part of ${listSome(cutShort, 3)}. The limit is ${MAX_SCROLL_SCREENSHOTS} views of an area, and ${MAX_PER_PAGE} on a page.`,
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
    const survey = answers.find((answer) => answer.frame === frame)?.value;
    const parent = frames.find((placed) => placed.frame === frame.parentFrame());
    if (survey && !frame.parentFrame()) frames.push({ frame, survey });
    const own = survey && parent && (await placeOf(frame).catch(() => undefined));
    if (!own) continue;
    const { box: { x, y } = { x: 0, y: 0 }, isWhole = true } = parent.place ?? {};
    frames.push({
      frame,
      survey,
      place: { box: { ...own.box, x: own.box.x + x, y: own.box.y + y }, isWhole: isWhole && own.isWhole },
    });
  }
  return frames;
}

function inPicture(
  { clip, scale }: CapturedPage,
  { place }: PlacedFrame,
  { x, y, width, height }: Rect,
): Rect {
  const [left, top] = [x + (place?.box.x ?? 0) - clip.x, y + (place?.box.y ?? 0) - clip.y];
  const pixels = (length: number): number => Math.round(length * scale);
  return { x: pixels(left), y: pixels(top), width: pixels(width), height: pixels(height) };
}

async function contentsOf(pictured: CapturedPage, placed: PlacedFrame): Promise<Content[]> {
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
        image: image && (reason ? ((await assetHash(pictured.tab, image)) ?? '') : ''),
        box: box && inPicture(pictured, placed, box),
      };
    }),
  );
}

async function areasOf(
  pictured: CapturedPage,
  frames: PlacedFrame[],
  known: string[] | 'any',
): Promise<{ areas: ScrollContainer[]; cutShort: string[] }> {
  const found = frames
    .filter(({ place }) => place?.isWhole !== false)
    .flatMap((placed) => placed.survey.containers.map((area, index) => ({ placed, area, index })))
    .sort((a, b) => ORDER.indexOf(a.area.kind) - ORDER.indexOf(b.area.kind));
  const seals = await Promise.all(found.map(({ area }) => sealWithAssets(pictured.tab, area)));
  const areas: ScrollContainer[] = [];
  const cutShort: string[] = [];
  let left = MAX_PER_PAGE;
  for (const [at, { placed, area, index }] of found.entries()) {
    const seal = seals[at];
    const selector =
      placed.place && area.selector !== 'the frame' ? `iframe ${area.selector}` : area.selector;
    const isSpared = seal !== undefined && (known === 'any' || known.includes(seal));
    const address = { frame: placed.frame, index, kind: area.kind, frameBox: placed.place?.box };
    const taken = isSpared
      ? undefined
      : left > 0
        ? await takeScrollScreenshots(pictured, address)
        : { views: [], isCutShort: true };
    left -= taken?.views.length ?? 0;
    if (taken?.isCutShort) cutShort.push(selector);
    areas.push({
      selector,
      box: inPicture(pictured, placed, area.box),
      contentHash: seal,
      screenshots: taken?.views,
    });
  }
  return { areas, cutShort };
}

/** The look of an area rests on the bytes of its images and fonts too. */
async function sealWithAssets(
  tab: Tab,
  { contentHash: seal, assets }: FrameContainer,
): Promise<string | undefined> {
  if (!seal) return undefined;
  const hashesOf = (urls: string[]): Promise<(string | undefined)[]> =>
    Promise.all(urls.map((url) => assetHash(tab, url)));
  const images = await hashesOf(assets.filter((url) => url !== WEB_FONTS));
  const hashes = [
    ...images,
    ...new Set((await hashesOf(assets.includes(WEB_FONTS) ? fontsOf(tab) : [])).sort()),
  ];
  return hashes.includes(undefined) ? undefined : sha256([seal, ...hashes].join()).slice(0, 16);
}

function nameOfCharacter(character: string): string {
  return /\p{Co}/u.test(character) ? `U+${character.codePointAt(0)?.toString(16).toUpperCase()}` : character;
}
