import { beforeAll } from 'vitest';
import { BLUE, countPixels, RED } from './images.js';
import { openSite, openWarmSite } from './pipeline.js';
import { serve } from './server.js';

/**
 * Gives a check with two halves: a page passes against itself, and fails when its hard part turns from red to blue.
 * `build(color)` gives the server's handlers, of which the first is the page.
 */
export function twoSided(config = {}) {
  const world = {};
  beforeAll(async () => {
    world.server = await serve();
    const open = config.plugins ? openSite : openWarmSite;
    world.site = await open({ baseUrl: world.server.url, routes: [], routeTests: false, ...config });
  });
  const check = async (expect, build, { route, showsRed = true } = {}) => {
    const path = Object.keys(build(RED))[0];
    const run = (color) => {
      Object.assign(world.server.handlers, build(color));
      return world.site.check({ path, ...route });
    };
    const recorded = await run(RED);
    expect(recorded).toMatchObject({ status: 'new' });
    if (showsRed) expect(countPixels(recorded.baseline(), RED)).toBeGreaterThan(0);
    expect(await run(RED)).toMatchObject({ status: 'pass' });
    expect(await run(BLUE)).toMatchObject({ status: 'regression' });
    return recorded;
  };
  return Object.assign(check, { world });
}

export const box = (color, style = '') =>
  `<div style="width:60px;height:40px;background:rgb(${color});${style}"></div>`;
export const gap = (height) => `<div style="height:${height}px">Far above</div>`;
/** Script that adds a box to the page. */
export const show = (color) => `document.body.insertAdjacentHTML('beforeend', '${box(color)}')`;
