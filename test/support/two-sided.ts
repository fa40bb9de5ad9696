import { beforeAll } from 'vitest';
import { BLUE, countPixels, RED } from './images.js';
import { openSite, openWarmSite } from './pipeline.js';
import { serve } from './server.js';

/**
 * Gives a check with two halves: a page passes against itself, and fails when its hard part turns from red to blue.
 * The pass is captured, with the cache off. The failure must come with the cache on and warm, and against a base.
 * `build(color)` gives the server's handlers, of which the first is the page.
 */
export function twoSided(config = {}) {
  const world = {};
  let base, cached, againstBase;
  beforeAll(async () => {
    [world.server, base] = [await serve(), await serve()];
    const open = (more) =>
      (config.plugins ? openSite : openWarmSite)({
        baseUrl: world.server.url,
        routes: [],
        routeTests: false,
        ...config,
        ...more,
      });
    world.site = await open();
    cached = await open({ cache: true, baselineDir: world.site.session.config.baselineDir });
    againstBase = await open({ cache: true, against: { url: base.url } });
  });
  /** `isShared`: the hard part is on a third server, which gives a base what it gives the site. */
  const check = async (expect, build, { route, showsRed = true, isShared = false } = {}) => {
    const path = Object.keys(build(RED))[0];
    const run = (site, color) => {
      Object.assign(world.server.handlers, build(color));
      return site.check({ path, ...route });
    };
    const recorded = await run(cached, RED);
    expect(recorded).toMatchObject({ status: 'new' });
    if (showsRed) expect(countPixels(recorded.baseline(), RED)).toBeGreaterThan(0);
    expect(await run(world.site, RED)).toMatchObject({ status: 'pass', reused: false });
    expect(await run(cached, BLUE), 'with the cache on').toMatchObject({ status: 'regression' });
    if (isShared) return recorded;
    Object.assign(base.handlers, build(RED));
    expect(await run(againstBase, BLUE), 'against a base').toMatchObject({ status: 'regression' });
    return recorded;
  };
  return Object.assign(check, { world });
}

export const box = (color, style = '') =>
  `<div style="width:60px;height:40px;background:rgb(${color});${style}"></div>`;
export const gap = (height) => `<div style="height:${height}px">Far above</div>`;
/** Script that adds a box to the page. */
export const show = (color) => `document.body.insertAdjacentHTML('beforeend', '${box(color)}')`;
