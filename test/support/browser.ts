import { afterAll } from 'vitest';
import { Browsers } from '../../src/capture/browsers/browsers.js';
import { resolveConfig } from '../../src/config/resolve.js';
import { ROOT } from './folders.js';

const browsers = new Browsers(resolveConfig({}, ROOT));
afterAll(() => browsers.close());

/** A plain page in the browser that Routeproof finds. */
export async function newPage(options) {
  return (await browsers.get('chromium')).newPage(options);
}
