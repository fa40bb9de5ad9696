// Finds edits that a visitor can see, with plain Playwright in real time. It shares no code with Routeproof.
import { chromium } from 'playwright';
import { browserPath } from '../support/bench-project.mjs';
import { changedPixels, SEEN_PIXELS } from '../support/changed-pixels.mjs';
import { candidates } from './edits.mjs';
import { openEyes } from './eyes.mjs';

const INTRO_MS = 1200;
const TRIES_AN_EDIT = 4;

export const launchWitness = () =>
  chromium.launch({
    executablePath: browserPath(),
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server', '--disable-gpu'],
  });

/** The pixels have the last word: they must change with the edit, and come back without it. */
async function prove(page, eyes, { id, live }) {
  const clip = await eyes.evaluate((eyes, id) => eyes.revisit(id), id);
  if (!clip) return undefined;
  const shoot = () => page.screenshot({ clip, caret: 'initial' });
  const before = await shoot();
  const undo = await eyes.evaluateHandle((eyes, { id, live }) => eyes.edit(id, live), { id, live });
  const after = await shoot();
  await undo.evaluate((undo) => undo());
  const isSeen = changedPixels(before, after) >= SEEN_PIXELS && changedPixels(before, await shoot()) === 0;
  return isSeen ? { x: Math.round(clip.x), y: Math.round(clip.y), before, after } : undefined;
}

/** Up to `count` edits of a screen, each with its `proof`. */
export async function witness(browser, { url, html, width, count, random }) {
  const page = await browser.newPage({ viewport: { width, height: 720 } });
  try {
    await page.goto(url);
    await page.evaluate(() => document.fonts.ready.then(() => {}));
    await page.waitForTimeout(INTRO_MS);
    const eyes = await page.evaluateHandle(openEyes);
    const edits = [];
    let tries = count * TRIES_AN_EDIT;
    for (const edit of candidates(await eyes.evaluate((eyes) => eyes.walk()), html, random)) {
      if (edits.length === count || tries-- === 0) break;
      const proof = await prove(page, eyes, edit);
      if (proof) edits.push({ ...edit, proof });
    }
    return edits;
  } finally {
    await page.close();
  }
}
