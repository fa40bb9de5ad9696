// Whatever is edited in a real Vite build, a run with the cache gives the verdicts of one without.
// Each round is 8 verdicts. For a long run, set DIFFERENTIAL_ROUNDS, and DIFFERENTIAL_PAGES for more in each.
import { expect, test } from 'vitest';
import { recordedBuild, seededEdits } from '../support/vite-edits.js';

const ROUNDS = Number(process.env.DIFFERENTIAL_ROUNDS ?? 12);
const PAGES = Number(process.env.DIFFERENTIAL_PAGES ?? 4);
const VIEWPORTS = [400, 800].map((width) => ({ width, height: 300 }));

test('for seeded edits of rules and modules', { timeout: ROUNDS * PAGES * 10_000 }, async ({ annotate }) => {
  const compare = await recordedBuild(PAGES, VIEWPORTS);
  const sums = { total: 0, reused: 0, regressions: 0 };
  for (const edits of seededEdits(ROUNDS, PAGES, 1)) {
    const { summary } = await compare(...edits);
    for (const key in sums) sums[key] += summary[key];
  }
  await annotate(JSON.stringify(sums));
  expect(sums.reused).toBeGreaterThan(sums.total / 5);
  expect(sums.regressions).toBeGreaterThan(ROUNDS / 2);
});
