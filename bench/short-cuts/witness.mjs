// Decides by plain screenshots whether an edit can be seen. It shares no code with Routeproof.
import { lookup } from 'mrmime';
import { changedPixels, SEEN_PIXELS } from '../support/changed-pixels.mjs';
import { openPlainPage } from '../support/plain-browser.mjs';
import { serveStatic } from '../support/static-server.mjs';

export const WIDTH = 375;
/** Longer than the intro of any of the sites. */
const INTRO_MS = 1200;
const MOST_STOPS = 16;

/** Runs in the page. Each place to which a scroll container can be scrolled, one boxful after another. */
function findStops() {
  const elements = [...document.body.querySelectorAll('*')];
  const nameOf = (element) => `${element.localName} ${element.getAttribute('class')}`;
  return elements.flatMap((element, index) => {
    const { overflowX, overflowY } = getComputedStyle(element);
    const stopsAlong = (side, overflow, box, content) => {
      if (!/auto|scroll/.test(overflow) || box < 16 || content - box < 4) return [];
      const count = Math.ceil(content / box) - 1;
      const name = nameOf(element);
      const nth = elements.filter((other) => nameOf(other) === name).indexOf(element);
      return Array.from({ length: count }, (_, step) => ({ index, name, nth, side, to: (step + 1) * box }));
    };
    return [
      ...stopsAlong('top', overflowY, element.clientHeight, element.scrollHeight),
      ...stopsAlong('left', overflowX, element.clientWidth, element.scrollWidth),
    ];
  });
}

/** Runs in the page. An edit may add or remove elements, so the container is looked for by its name first. */
function scrollToStop({ index, name, nth, side, to }) {
  const elements = [...document.body.querySelectorAll('*')];
  const alike = elements.filter((one) => `${one.localName} ${one.getAttribute('class')}` === name);
  const element = alike[nth] ?? elements[index];
  element?.scrollIntoView({ behavior: 'instant' });
  element?.scrollTo({ [side]: to, behavior: 'instant' });
}

const differ = (before, after) => changedPixels(before, after) >= SEEN_PIXELS;

export class Witness {
  /** By a subject's name: the files that are served under it. */
  #served = new Map();

  /** `folder` holds the sites, which are served as they are beside the subjects. */
  static async open(folder) {
    const witness = new Witness();
    witness.url = await serveStatic(folder, (reply, { pathname }) => witness.#answer(pathname) ?? reply);
    witness.judge = await openPlainPage(witness.url, WIDTH);
    witness.sketch = await openPlainPage(witness.url, WIDTH);
    return witness;
  }

  #answer(pathname) {
    const [, name, file] = /^\/([^/]*)\/?(.*)/.exec(pathname);
    const body = this.#served.get(name)?.get(file);
    return body && { status: 200, headers: { 'content-type': lookup(file) ?? 'text/plain' }, body };
  }

  /** Loads a subject's page, with `changes` in place of its own files. */
  async load(page, { name, entry, files }, changes = new Map()) {
    this.#served.set(name, new Map([...files, ...changes]));
    await page.goto(`${this.url}/${name}/${entry}`, { timeout: 10_000 });
    await page.evaluate(() => document.fonts.ready.then(() => {}));
  }

  /** Gives the `stops` and the `screenshots` of a subject, or nothing if three loads do not give the same pixels. */
  async steadyLook(subject) {
    const { page, look } = this.judge;
    await this.load(page, subject);
    const screenshots = [await look()];
    const stops = await page.evaluate(findStops);
    if (stops.length > MOST_STOPS) return undefined;
    for (const stop of stops) screenshots.push(await this.#lookAt(stop));
    const seen = { ...subject, stops, screenshots };
    for (const wait of [0, INTRO_MS]) if (await this.placeOf(seen, new Map(), wait)) return undefined;
    return { stops, screenshots };
  }

  /** Where a new load with `changes` looks unlike the subject: on the `page`, only in a `scroll container`, or nowhere. */
  async placeOf(subject, changes, wait = 0) {
    const { page, look } = this.judge;
    const [whole, ...scrolled] = subject.screenshots;
    await this.load(page, subject, changes);
    await page.waitForTimeout(wait);
    if (differ(whole, await look())) return 'page';
    for (const [index, stop] of subject.stops.entries())
      if (differ(scrolled[index], await this.#lookAt(stop))) return 'scroll container';
    return undefined;
  }

  /** A second opinion, at leisure: the subject still looks as it did, and its edit does not. */
  async confirms({ subject, changes }) {
    if (await this.placeOf(subject, new Map(), INTRO_MS)) return false;
    return (await this.placeOf(subject, changes, INTRO_MS)) !== undefined;
  }

  async #lookAt(stop) {
    await this.judge.page.evaluate(scrollToStop, stop);
    return this.judge.look(false);
  }

  async close() {
    await Promise.all([this.judge.close(), this.sketch.close()]);
  }
}
