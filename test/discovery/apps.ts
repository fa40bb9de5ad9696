import path from 'node:path';
import { appRoutes } from '../../src/discovery/app-source/app-routes.js';
import { formsOf, withColons } from '../../src/discovery/page-patterns.js';
import { folderWith } from '../support/folders.js';
import { takeOutput } from '../support/pipeline.js';

export const empty = (names) =>
  Object.fromEntries(names.split(' ').map((name) => [name, 'export default 1']));
export const using = (name, scripts?) => ({
  'package.json': JSON.stringify({ dependencies: { [name]: '*' }, scripts }),
});

export async function routesIn(home, target = '.', site?) {
  const { pages, instances } = await appRoutes(path.join(home, target), home, site);
  return [...new Set([...pages, ...instances].flatMap(formsOf).map(withColons))].sort().join(' ');
}

export const routesOf = (files, target?, site?) => routesIn(folderWith(files), target, site);

/** The routes, and any warning after them. */
export async function outcomeOf(files, target?, site?) {
  takeOutput();
  return (await routesOf(files, target, site)) + takeOutput();
}
