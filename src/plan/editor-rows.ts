// An editor knows a test by its position in its file. A route that took over another's position would show the
// other's last result, so once an editor has run tests, every row keeps its position.
import { readFileSync } from 'node:fs';
import * as z from 'zod';

const rowsSchema = z.array(z.object({ suite: z.string(), titles: z.array(z.string()) }));

/** The suites of the route tests with their tests' titles, in the order of the file. */
export type Rows = z.infer<typeof rowsSchema>;

/** Nothing if no editor has run tests in this project. */
export function readRows(file: string): Rows | undefined {
  try {
    return rowsSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

/** All earlier rows, also those that are gone, and after them the new ones. */
export function appendRows(earlier: Rows, current: Rows): Rows {
  const suites = new Map<string, string[]>();
  for (const { suite, titles } of [...earlier, ...current])
    suites.set(suite, [...new Set([...(suites.get(suite) ?? []), ...titles])]);
  return [...suites].map(([suite, titles]) => ({ suite, titles }));
}

/** The rows that are still among `current`. */
export function dropRemovedRows(rows: Rows, current: Rows): Rows {
  const present = new Map(current.map(({ suite, titles }) => [suite, titles]));
  return rows
    .map(({ suite, titles }) => ({
      suite,
      titles: titles.filter((title) => present.get(suite)?.includes(title)),
    }))
    .filter(({ titles }) => titles.length > 0);
}
