// Seeded edits of real pages, each of one element. Whether an edit shows is judged here, by plain screenshots.
import path from 'node:path';
import { chromium } from 'playwright';
import { browserPath } from './bench-project.mjs';

function seeded(seed) {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** Runs in the page. Lists the elements that show, with what an edit needs to know of them. */
function findCandidates() {
  const selectorOf = (element) =>
    element === document.body
      ? 'body'
      : `${selectorOf(element.parentElement)}>:nth-child(${[...element.parentElement.children].indexOf(element) + 1})`;
  return [...document.body.querySelectorAll('*')].flatMap((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    if (
      width < 8 ||
      height < 8 ||
      x < 0 ||
      !element.checkVisibility({ visibilityProperty: true, opacityProperty: true })
    )
      return [];
    const style = getComputedStyle(element);
    const text = [...element.childNodes]
      .find((node) => node instanceof Text && /\w{3}/.test(node.data))
      ?.data.trim();
    const {
      color,
      backgroundColor,
      borderTopWidth,
      borderTopLeftRadius,
      fontSize,
      fontWeight,
      paddingTop,
      display,
    } = style;
    return {
      selector: selectorOf(element),
      tag: element.localName,
      box: { x, y: y + scrollY, width, height },
      text,
      color,
      backgroundColor,
      borderTopWidth,
      borderTopLeftRadius,
      fontSize,
      fontWeight,
      paddingTop,
      display,
    };
  });
}

const shade = (color, by) =>
  `rgb(${color
    .match(/\d+/g)
    .slice(0, 3)
    .map((channel) => Number(channel) + (channel > 127 ? -by : by))})`;
const isFilled = ({ backgroundColor }) => backgroundColor.startsWith('rgb(');

/** Each gives the edit for an element, or nothing if it does not suit it. */
const KINDS = {
  'text colour': (element) => element.text && { property: 'color', value: shade(element.color, 40) },
  'background, 10 levels': (element) =>
    isFilled(element) && { property: 'background-color', value: shade(element.backgroundColor, 10) },
  'background, 40 levels': (element) =>
    isFilled(element) && { property: 'background-color', value: shade(element.backgroundColor, 40) },
  'border removed': (element) =>
    element.borderTopWidth !== '0px' && { property: 'border-top', value: 'none' },
  'corners squared': (element) =>
    isFilled(element) &&
    parseFloat(element.borderTopLeftRadius) >= 3 && { property: 'border-radius', value: '0' },
  'font size +1 px': (element) =>
    element.text && { property: 'font-size', value: `${parseFloat(element.fontSize) + 1}px` },
  'font weight': (element) =>
    element.text && { property: 'font-weight', value: element.fontWeight > 500 ? '400' : '700' },
  'padding +3 px': (element) =>
    element.text &&
    element.display === 'block' && {
      property: 'padding-top',
      value: `${parseFloat(element.paddingTop) + 3}px`,
    },
  'opacity 0.7': (element) => element.text && { property: 'opacity', value: '0.7' },
  'one character': (element, html) =>
    element.text &&
    html.split(element.text).length === 2 && {
      property: 'text',
      value: element.text.replace(/\w(?=\W*$)/, (last) => (last === '8' ? '3' : '8')),
    },
};

const edited = (html, { selector, text }, { property, value }) =>
  property === 'text'
    ? html.replace(text, () => value)
    : html.replace('</head>', `<style>${selector}{${property}:${value}!important}</style></head>`);

/** `count` edits, in equal shares of each kind. Each has a page of its own beside the one that it is a copy of. */
export async function seedMutations(project, url, paths, count, seed) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const browser = await chromium.launch({
    executablePath: browserPath(),
  });
  const page = await browser.newPage();
  await page.route(
    (address) => address.origin !== url,
    (route) => route.abort(),
  );
  const mutations = [];
  for (let tries = 0; mutations.length < count; tries++) {
    if (tries > count * 20) throw new Error('Too few edits of this site are visible.');
    const kind = Object.keys(KINDS)[mutations.length % Object.keys(KINDS).length];
    const [source, width] = [pick(paths), pick([375, 768, 1440])];
    const original = project.read(`site${source}`);
    await page.setViewportSize({ width, height: 720 });
    await page.goto(url + source);
    const element = pick(
      (await page.evaluate(findCandidates)).filter((candidate) => KINDS[kind](candidate, original)),
    );
    if (!element) continue;
    const edit = KINDS[kind](element, original);
    const mutation = {
      kind,
      width,
      element,
      property: edit.property,
      original,
      html: edited(original, element, edit),
      path: path.posix.join(source, `../mutation-${mutations.length}.html`),
    };

    const look = async (html) => {
      project.write(`site${mutation.path}`, html);
      await page.goto(url + mutation.path);
      await page.evaluate((top) => scrollTo(0, top), element.box.y - 100);
      const clip = { ...element.box, y: element.box.y - (await page.evaluate(() => scrollY)) };
      return page.screenshot({ clip, animations: 'disabled' }).catch(() => Buffer.alloc(0));
    };
    const [before, after, again] = [await look(original), await look(mutation.html), await look(original)];
    if (before.equals(again) && !before.equals(after)) mutations.push(mutation);
  }
  await browser.close();
  return mutations;
}
