import { beforeAll } from 'vitest';
import { openWarmSite } from './pipeline.js';
import { serve } from './server.js';

/** Picks between what a page has before an edit and after it. */
const BEFORE = { price: 'Price 10', pick: (before) => before };
const AFTER = { price: 'Price 99', pick: (_, after) => after };

/**
 * Gives a function that records a page, sees it pass against itself, edits it, and gives all three verdicts.
 * `build({ price, pick })` gives the page, or handlers of which the first is the page.
 */
export function edited(config = {}) {
  const world = {};
  let pages = 0;
  beforeAll(async () => {
    world.server = await serve();
    world.site = await openWarmSite({ baseUrl: world.server.url, routes: [], routeTests: false, ...config });
  });
  const edit = async (expect, build, route) => {
    const own = `/page-${++pages}`;
    const run = (side, mode) => {
      const built = build(side);
      const handlers = typeof built === 'string' ? { [own]: built } : built;
      Object.assign(world.server.handlers, handlers);
      return world.site.check({ path: Object.keys(handlers)[0], ...route }, mode);
    };
    const recorded = await run(BEFORE);
    expect(recorded).toMatchObject({ status: 'new' });
    const same = await run(BEFORE);
    expect(same).toMatchObject({ status: 'pass' });
    const changed = await run(AFTER);
    const told = [changed.error, ...(changed.changes ?? []).map(({ description }) => description)].join('\n');
    return { recorded, same, changed, told, again: (mode) => run(AFTER, mode) };
  };
  return Object.assign(edit, { world });
}
