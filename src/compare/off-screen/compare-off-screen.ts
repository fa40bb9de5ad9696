import { listSome, oneLine } from '../../messages/wording.js';
import { intersection, isSameRect, sizeOf, type Rect } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import type { ScrollContainer, Bar, OffScreenContent } from '../../model/off-screen.js';
import { excerpts } from '../explain/excerpts.js';
import { contentChanges, type ContentChange } from './content-changes.js';

const NOWHERE: Rect = { x: 0, y: 0, width: 0, height: 0 };
const MAX_CHANGES = 30;

/** Two screenshots of one scroll container at one position, which may differ. */
export interface ScrollPair {
  container: ScrollContainer;
  position: string;
  before: Buffer;
  after: Buffer;
}

export interface OffScreenComparison {
  /** In how the page scrolls and what stays on the screen, and in scroll containers that came, went or grew. */
  scrolling: Change[];
  /** In text and images that a visitor reaches, and the screenshot leaves out. */
  reached: Change[];
  /** Warnings about changes in what else the screenshot leaves out. */
  unseen: string[];
  pairs: ScrollPair[];
}

/** `samePixels` tells whether the two screenshots are the same. If not, what they already show is left out. */
export function compareOffScreen(
  before: OffScreenContent,
  after: OffScreenContent,
  samePixels: boolean,
): OffScreenComparison {
  const changes = (before.contents && after.contents ? contentChanges(before.contents, after.contents) : [])
    .filter(
      ({ content }) =>
        samePixels ||
        (content.reason && (content.shown === 0 || content.reason === 'in characters that no font covers')),
    )
    .slice(0, MAX_CHANGES);
  const containers = pairUp(before.containers, after.containers, isSameRect);
  return {
    scrolling: [
      ...lockChanges(before, after),
      ...barChanges(before.bars, after.bars, samePixels),
      ...(samePixels ? containers.flatMap(containerChanges) : []),
    ],
    reached: changes.filter(({ content }) => content.isReachable).map(describeContent),
    unseen: changes
      .filter(({ content }) => !content.isReachable)
      .map((change) => `A change that the screenshot leaves out: ${describeContent(change).description}`),
    pairs: containers.flatMap(([then, now]) =>
      then && now
        ? now.screenshots.flatMap(({ position, png }) => {
            const earlier = then.screenshots.find((screenshot) => screenshot.position === position);
            return earlier ? { container: now, position, before: earlier.png, after: png } : [];
          })
        : [],
    ),
  };
}

/** By place first, so that a renamed class is no change. */
function pairUp<Item extends Bar>(
  before: Item[],
  after: Item[],
  isThere: (a: Rect, b: Rect) => boolean,
): [Item?, Item?][] {
  const left = new Set(after);
  const partners = new Map<Item, Item>();
  const tests = [
    (a: Item, b: Item) => a.selector === b.selector && isThere(a.box, b.box),
    (a: Item, b: Item) => isThere(a.box, b.box),
    (a: Item, b: Item) => a.selector === b.selector,
  ];
  for (const test of tests) {
    for (const item of before.filter((one) => !partners.has(one))) {
      const partner = [...left].find((other) => test(item, other));
      if (partner && left.delete(partner)) partners.set(item, partner);
    }
  }
  return [
    ...before.map((item): [Item, Item?] => [item, partners.get(item)]),
    ...[...left].map((item): [undefined, Item] => [undefined, item]),
  ];
}

function scrollChange(
  { selector, box }: Bar,
  property: string,
  from: string,
  to: string,
  description: string,
): Change {
  return {
    kind: 'style',
    description: oneLine(description),
    element: selector,
    property,
    from,
    to,
    region: box,
  };
}

function lockChanges({ scrolling: from }: OffScreenContent, { scrolling: to }: OffScreenContent): Change[] {
  if (from === to || from === 'none' || to === 'none') return [];
  const description =
    to === 'locked' ? 'The page can no longer be scrolled' : 'The page was locked, and can now be scrolled';
  return [scrollChange({ selector: 'html', box: NOWHERE }, 'scrolling', from, to, description)];
}

function barChanges(before: Bar[], after: Bar[], samePixels: boolean): Change[] {
  // Where the screenshots differ, a bar may simply have come or gone, which they show.
  if (!samePixels) return [];
  const lacking = (bars: Bar[], others: Bar[]): Bar[] =>
    bars.filter(
      (bar) => !others.some(({ box }) => sizeOf([intersection(box, bar.box)]) >= sizeOf([bar.box]) / 2),
    );
  return [
    ...lacking(before, after).map((bar) =>
      scrollChange(
        bar,
        'sticks',
        'yes',
        'no',
        `${bar.selector}: it no longer sticks when the page is scrolled`,
      ),
    ),
    ...lacking(after, before).map((bar) =>
      scrollChange(bar, 'sticks', 'no', 'yes', `${bar.selector}: it now sticks when the page is scrolled`),
    ),
  ];
}

function containerChanges([then, now]: [ScrollContainer?, ScrollContainer?]): Change[] {
  const container = (now ?? then) as ScrollContainer;
  const change = (from: string, to: string, what: string): Change[] => [
    scrollChange(container, 'scrolls to', from, to, `${container.selector}: ${what}`),
  ];
  if (!then) return change('nothing', 'more', 'scrolling it now shows something more');
  if (!now) return change('more', 'nothing', 'scrolling it no longer shows what it did');
  // With none, the page's limit of scroll screenshots was reached before this container, and its text alone is compared.
  if (then.screenshots.length === 0 || now.screenshots.length === 0) return [];
  const [from = '', to = ''] = [then.screenshots, now.screenshots].map((screenshots) =>
    listSome(screenshots.map(({ position }) => position).reverse(), 3),
  );
  return from === to
    ? []
    : change(
        from,
        to,
        `what scrolling it shows now ends at ${now.screenshots.at(-1)?.position}, not ${then.screenshots.at(-1)?.position}`,
      );
}

function describeContent({
  content: { selector, reason, image, box = NOWHERE },
  ...texts
}: ContentChange): Change {
  const { from, to } = excerpts(texts.from, texts.to);
  const property = image === undefined ? 'text' : 'image';
  const what = from === to ? `the image ${to} changed` : `${property} "${from}" → "${to}"`;
  const description = oneLine(`${selector}: ${what} (${reason ?? 'it gives no pixels'})`);
  return { kind: property, description, element: selector, property, from, to, region: box };
}
