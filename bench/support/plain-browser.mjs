// A browser that knows nothing of Routeproof, to judge by plain screenshots what shows.
import { chromium } from 'playwright';
import { browserPath } from './bench-project.mjs';

export async function openPlainPage(url, width) {
  const browser = await chromium.launch({
    executablePath: browserPath(),
    // Without these, one page gives slightly different pixels from load to load.
    args: ['--disable-gpu', '--disable-partial-raster', '--disable-checker-imaging', '--disable-lcd-text'],
  });
  const page = await browser.newPage({ viewport: { width, height: 720 } });
  await page.route(
    (address) => address.origin !== url,
    (route) => route.abort(),
  );
  /** The first screenshot that is like the one before it. */
  const look = async (fullPage = true) => {
    let last;
    for (let tries = 0; tries < 6; tries++) {
      const next = await page.screenshot({ fullPage, animations: 'disabled' });
      if (last?.equals(next)) break;
      last = next;
    }
    return last;
  };
  return { page, look, close: () => browser.close() };
}
