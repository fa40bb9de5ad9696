import { describe, expect, test } from 'vitest';
import { compareOffScreen } from '../../src/compare/off-screen/compare-off-screen.js';

/** The one call of the function under test. Each side has only what its row is about. */
function compare(reference, current, difference) {
  const whole = (side) => ({
    textHash: '',
    contents: [],
    containers: [],
    bars: [],
    scrolling: 'free',
    ...side,
  });
  return compareOffScreen(whole(reference), whole(current), difference);
}

/** The result as text, without its empty lists. */
function summaryOf({ scrolling, reached, unseen, pairs }) {
  const lists = {
    scrolling: scrolling.map(({ description }) => description),
    reached: reached.map(({ description }) => description),
    warnings: unseen,
    pairs: pairs.map(
      ({ container, position, before, after }) => `${container.selector} at ${position}: ${before}, ${after}`,
    ),
  };
  return Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0));
}

/** A row is: the situation, the reference, the current page, how their screenshots differ, and the result. */
function table(rows) {
  test.for(rows)('%s', ([, reference, current, difference, result]) =>
    expect(summaryOf(compare(reference, current, difference))).toEqual(result),
  );
}

const SAME = { kind: 'none' };
const DIFFERENT = { kind: 'failing' };
/** A difference within the threshold, in `region`. `elements` are those of both pages. */
const tolerated = (region, elements) => ({
  kind: 'tolerated',
  regions: [region],
  scale: 1,
  elementsOf: () => elements,
});
const digitAt = (y) => ({ x: 10, y, width: 4, height: 4 });
const NOISE = tolerated(digitAt(900), []);
const boxAt = (y) => ({ x: 0, y, width: 100, height: 40 });

describe('text and images', () => {
  const text = (words, rest) => ({ contents: [{ selector: 'p', text: words, ...rest }] });
  const image = (address, hash) => text(address, { selector: 'img', image: hash, ...SCROLLED });
  const SCROLLED = { reason: 'inside an area that scrolls', shown: 0, isReachable: true, box: boxAt(0) };
  const HALF_SCROLLED = { ...SCROLLED, shown: 0.5 };
  const COVERED = { reason: 'covered', shown: 0 };
  const HALF_CLIPPED = { reason: 'clipped', shown: 0.5 };
  const NO_FONT = { reason: 'in characters that no font covers', shown: 0.5, isReachable: true };
  const edit = (reason) => `p: text "old" → "new" (${reason})`;
  const warning = (reason) => `A change that the screenshot leaves out: ${edit(reason)}`;

  // prettier-ignore
  table([
    ['the same text is no change', text('old', SCROLLED), text('old', SCROLLED), SAME, {}],
    ['text that a visitor scrolls to is a change', text('old', SCROLLED), text('new', SCROLLED), SAME, { reached: [edit(SCROLLED.reason)] }],
    ['text that a visitor scrolls to is a change beside others', text('old', SCROLLED), text('new', SCROLLED), DIFFERENT, { reached: [edit(SCROLLED.reason)] }],
    ['covered text is a warning', text('old', COVERED), text('new', COVERED), SAME, { warnings: [warning('covered')] }],
    ['covered text is a warning beside other changes', text('old', COVERED), text('new', COVERED), DIFFERENT, { warnings: [warning('covered')] }],
    ['visible text is left to screenshots that differ', text('old'), text('new'), DIFFERENT, {}],
    ['visible text that changes no pixel is a warning', text('old'), text('new'), SAME, { warnings: [warning('it gives no pixels')] }],
    ['half-clipped text is left to screenshots that differ', text('old', HALF_CLIPPED), text('new', HALF_CLIPPED), DIFFERENT, {}],
    ['half-clipped text that changes no pixel is a warning', text('old', HALF_CLIPPED), text('new', HALF_CLIPPED), SAME, { warnings: [warning('clipped')] }],
    ['half-hidden text is a change beside noise elsewhere', text('old', HALF_SCROLLED), text('new', HALF_SCROLLED), NOISE, { reached: [edit(SCROLLED.reason)] }],
    ['half-hidden text is left to tolerated pixels in it', text('old', HALF_SCROLLED), text('new', HALF_SCROLLED), tolerated(digitAt(5)), {}],
    ['text with no font is never left to the screenshots', text('old', NO_FONT), text('new', NO_FONT), DIFFERENT, { reached: [edit(NO_FONT.reason)] }],
    ['an attempt that has only the hash of its text is no change', text('old', SCROLLED), { contents: undefined }, SAME, {}],
    ['a reference that has only the hash of its text is no change', { contents: undefined }, text('new', SCROLLED), SAME, {}],
    ['an image with other bytes is a change', image('/a.png', '1'), image('/a.png', '2'), SAME, { reached: [`img: the image /a.png changed (${SCROLLED.reason})`] }],
    ['another image is a change', image('/a.png', '1'), image('/b.png', '2'), SAME, { reached: [`img: image "/a.png" → "/b.png" (${SCROLLED.reason})`] }],
    ['a renamed image is no change', image('/a.png', '1'), image('/b.png', '1'), SAME, {}],
  ]);

  test('a change has its element, its values and its place', () => {
    expect(compare(text('old', SCROLLED), text('new', SCROLLED), SAME).reached).toMatchObject([
      { kind: 'text', element: 'p', property: 'text', from: 'old', to: 'new', region: boxAt(0) },
    ]);
  });
});

describe('scrolling the page', () => {
  const [FREE, LOCKED, SHORT] = ['free', 'locked', 'none'].map((scrolling) => ({ scrolling }));

  // prettier-ignore
  table([
    ['a page that stays locked is no change', LOCKED, LOCKED, SAME, {}],
    ['a new lock is a change', FREE, LOCKED, SAME, { scrolling: ['The page can no longer be scrolled'] }],
    ['a new lock is a change beside others', FREE, LOCKED, DIFFERENT, { scrolling: ['The page can no longer be scrolled'] }],
    ['a lock that is gone is a change', LOCKED, FREE, SAME, { scrolling: ['The page was locked, and can now be scrolled'] }],
    ['a page that has grown beyond one screen is left to the screenshots', SHORT, LOCKED, DIFFERENT, {}],
    ['a page that has shrunk to one screen is left to the screenshots', FREE, SHORT, DIFFERENT, {}],
  ]);
});

describe('sticky elements', () => {
  const sticky = (selector, y) => ({ bars: [{ selector, box: boxAt(y) }] });
  const LOST = 'nav: it no longer sticks when the page is scrolled';
  const navAt = (y) => [{ tag: 'nav', box: Object.values(boxAt(y)) }];
  const BACKDROP = { selector: 'div', box: { x: 0, y: 0, width: 400, height: 300 } };
  const cell = (x) => ({ selector: 'th', box: { ...boxAt(0), x, width: 25 } });
  const GAINED = 'nav: it now sticks when the page is scrolled';

  // prettier-ignore
  table([
    ['one that no longer sticks is a change', sticky('nav', 0), {}, SAME, { scrolling: [LOST] }],
    ['one that now sticks is a change', {}, sticky('nav', 0), SAME, { scrolling: [GAINED] }],
    ['one that is gone is left to screenshots that differ', sticky('nav', 0), {}, DIFFERENT, {}],
    ['a renamed one is no change', sticky('nav', 0), sticky('header', 0), SAME, {}],
    ['one that covers half of its old place is no change', sticky('nav', 0), sticky('nav', 20), SAME, {}],
    ['one that covers less is another element', sticky('nav', 0), sticky('nav', 21), SAME, { scrolling: [LOST, GAINED] }],
    ['a fixed backdrop does not stand in for one', { bars: [BACKDROP, ...sticky('nav', 0).bars] }, { bars: [BACKDROP] }, SAME, { scrolling: [LOST] }],
    ['cells that give way to their row are no change', { bars: [0, 25, 50, 75].map(cell) }, sticky('tr', 0), SAME, {}],
    ['noise elsewhere does not excuse one that no longer sticks', sticky('nav', 0), {}, NOISE, { scrolling: [LOST] }],
    ['noise elsewhere does not excuse one that now sticks', {}, sticky('nav', 0), NOISE, { scrolling: [GAINED] }],
    ['a new colour does not excuse one that no longer sticks', sticky('nav', 0), {}, tolerated(boxAt(0), navAt(0)), { scrolling: [LOST] }],
    ['a move does not excuse one that no longer sticks', sticky('nav', 0), {}, tolerated(boxAt(0), navAt(60)), { scrolling: [LOST] }],
    ['one that is gone is left to tolerated pixels', sticky('nav', 0), {}, tolerated(boxAt(0), []), {}],
    ['one is not taken for gone if the elements are unknown', sticky('nav', 0), {}, tolerated(boxAt(0)), { scrolling: [LOST] }],
    ['one that a tolerated change has moved is no change', sticky('nav', 0), sticky('nav', 30), NOISE, {}],
  ]);
});

describe('scroll containers', () => {
  /** `screenshots` has a stand-in for the PNG at each scroll position. */
  const container = (selector, y, screenshots) => ({
    selector,
    box: boxAt(y),
    screenshots: Object.entries(screenshots).map(([position, png]) => ({ position, png })),
  });
  const page = (...containers) => ({ containers });
  const pre = (screenshots) => page(container('pre', 0, screenshots));
  const [OLD, NEW] = [{ 'y 40': 'old' }, { 'y 40': 'new' }];
  const stops = (...tops) => pre(Object.fromEntries(tops.map((top) => [`y ${top}`, 'old'])));
  const GONE = 'pre: scrolling it no longer shows what it did';
  const PAIR = { pairs: ['pre at y 40: old, new'] };

  // prettier-ignore
  table([
    ['the screenshots are compared', pre(OLD), pre(NEW), SAME, PAIR],
    ['the screenshots are compared beside other changes', pre(OLD), pre(NEW), DIFFERENT, PAIR],
    ["one beyond the attempt's limit of screenshots is left to its text", pre(OLD), pre({}), SAME, {}],
    ["one beyond the reference's limit of screenshots is left to its text", pre({}), pre(NEW), SAME, {}],
    ['one that scrolls further is a change', pre(OLD), pre({ ...NEW, 'y 80': 'more' }), SAME, { ...PAIR, scrolling: ['pre: what scrolling it shows now ends at y 80, not y 40'] }],
    ['a new one is a change', {}, pre(NEW), SAME, { scrolling: ['pre: scrolling it now shows something more'] }],
    ['one that is gone is a change', pre(OLD), {}, SAME, { scrolling: ['pre: scrolling it no longer shows what it did'] }],
    ['a new one is left to screenshots that differ', {}, pre(NEW), DIFFERENT, {}],
    ['one that stops at other positions on the way is a change', stops(10, 20, 30, 40, 50), stops(11, 20, 30, 40, 50), SAME, expect.objectContaining({ scrolling: ['pre: scrolling it now shows something at other positions'] })],
    ['noise elsewhere does not excuse one that is gone', pre(OLD), {}, NOISE, { scrolling: [GONE] }],
    ['noise in it does not excuse one that is gone', pre(OLD), {}, tolerated(digitAt(5)), { scrolling: [GONE] }],
    ['noise elsewhere does not excuse another end', pre(OLD), pre({ 'y 42': 'new' }), NOISE, { scrolling: ['pre: what scrolling it shows now ends at y 42, not y 40'] }],
    ['a tolerated change in it excuses a near end, which is still compared', pre(OLD), pre({ 'y 42': 'new' }), tolerated(digitAt(5)), { pairs: ['pre at y 42: old, new'] }],
    ['a tolerated change in it does not excuse a far end', pre(OLD), pre({ 'y 60': 'new' }), tolerated(digitAt(5)), { scrolling: ['pre: what scrolling it shows now ends at y 60, not y 40'] }],
    ['a tolerated change in it may make it scroll by a letter', {}, pre({ 'x 6': 'new' }), tolerated(digitAt(5)), {}],
    ['a renamed one that has moved a little is found by its place', page(container('code', 2, OLD)), pre(NEW), NOISE, PAIR],
    ['a renamed one is found by its place', page(container('code', 0, OLD)), pre(NEW), SAME, PAIR],
    ['a moved one is found by its selector', page(container('pre', 500, OLD)), pre(NEW), DIFFERENT, PAIR],
    ['two that swap their selectors keep their places', page(container('a', 0, OLD), container('b', 50, NEW)), page(container('b', 0, OLD), container('a', 50, NEW)), SAME, { pairs: ['b at y 40: old, old', 'a at y 40: new, new'] }],
    ['two in one place are told apart by their selectors', page(container('a', 0, OLD), container('b', 0, NEW)), page(container('b', 0, NEW), container('a', 0, OLD)), SAME, { pairs: ['a at y 40: old, old', 'b at y 40: new, new'] }],
  ]);
});
