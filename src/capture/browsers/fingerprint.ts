import type { Browser } from 'playwright';
import { RouteproofError } from '../../messages/errors.js';
import { sha256 } from '../../system/hash.js';

/** What draws the screenshots. Two that differ may draw the same page differently. */
export interface Renderer {
  /** As Node names it: `linux`, `darwin` or `win32`. */
  platform: string;
  version: string;
  /** The hash of a screenshot of the calibration page, which changes with fonts and anti-aliasing. */
  calibration: string;
}

const FAMILIES = ['serif', 'sans-serif', 'monospace', 'system-ui', 'Arial', 'Helvetica', 'Georgia', 'Roboto'];
const CALIBRATION_PAGE =
  '<!doctype html><meta charset="utf-8"><body style="margin:4px;font-size:15px">' +
  FAMILIES.map(
    (family) => `<div style="font-family:${family}">Hamburgefonts <b>0123</b> <i>äß€</i></div>`,
  ).join('') +
  '<div style="border-radius:9px;box-shadow:0 1px 4px #08f;background:linear-gradient(30deg,#fd0,#f0a)">Жω漢あ🙂</div>';

export async function fingerprint(browser: Browser, isRemote: boolean): Promise<Renderer> {
  const page = await browser.newPage({ viewport: { width: 260, height: 200 } });
  try {
    await page.goto(`data:text/html,${encodeURIComponent(CALIBRATION_PAGE)}`);
    const calibration = sha256(await page.screenshot({ caret: 'initial' })).slice(0, 16);
    const { ink, system } = await page.evaluate(() => ({
      ink: document.createElement('canvas').getContext('2d')?.measureText('Hamburgefonts')
        .actualBoundingBoxAscent,
      system: navigator.platform,
    }));
    if (!ink) {
      throw new RouteproofError('The browser has no fonts, so its screenshots would show no text.', {
        remedy: 'Install some where it runs, such as with: apt-get install fonts-liberation',
      });
    }
    const platform = isRemote ? platformOf(system) : process.platform;
    return { platform, version: browser.version(), calibration };
  } finally {
    void page.close().catch(() => undefined);
  }
}

function platformOf(browserPlatform: string): string {
  return browserPlatform.startsWith('Mac') ? 'darwin' : browserPlatform.startsWith('Win') ? 'win32' : 'linux';
}
