// A browser that knows nothing of Routeproof, to judge by plain screenshots what shows.
import { chromium } from 'playwright';
import { browserPath } from './bench-project.mjs';

export async function openPlainPage(url, width) {
  const browser = await chromium.launch({
    executablePath: browserPath(),
    env: { ...process.env, FONTCONFIG_PATH: '/etc/fonts' },
  });
  const page = await browser.newPage({ viewport: { width, height: 720 } });
  await page.route(
    (address) => address.origin !== url,
    (route) => route.abort(),
  );
  const look = () => page.screenshot({ fullPage: true, animations: 'disabled' });
  return { page, look, close: () => browser.close() };
}
