import type { TestProject } from 'vitest/node';
import { Link, links } from './link.js';

/** Vitest's global setup. Without `routeproof()` it serves specs only, and their run ends with the teardown. */
export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const known = links.get(project);
  const link = known ?? new Link(project, undefined, true);
  await link.setUp(project, known !== undefined);
  return async () => {
    if (!known) await link.owner.endRun();
    await link.close();
  };
}
