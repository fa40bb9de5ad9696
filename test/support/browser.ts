import { afterAll } from 'vitest';
import { shared } from './shared.js';

const pages = [];
afterAll(() => Promise.all(pages.splice(0).map((page) => page.close())));

/** A plain page in the browser that Routeproof finds. It is closed after the spec file. */
export async function newPage(options) {
  const page = await (await shared.browsers.get('chromium')).newPage(options);
  pages.push(page);
  return page;
}
