import { readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { splitPattern } from '../discovery/patterns.js';
import { followsScully, scullyConfig } from '../extension/current-run.js';
import { fileHandlerFor } from '../extension/registry.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { count, listSome } from '../messages/wording.js';
import type { HandledRoute, RouterConfig } from '../model/route.js';
import { shownPath } from '../system/files.js';
import { parseFrontMatter } from './front-matter.js';
import { field, unpublishedReason, withPublished } from './publishing.js';
import { readContentFile, slugify } from './read-content.js';

/** One route for each content file in a folder. */
export async function contentFolder(pattern: string, config: RouterConfig): Promise<HandledRoute[]> {
  const { params, createPath } = splitPattern(pattern, config);
  const name = params[0]?.part ?? 'slug';
  const folder = (config[name] as { folder?: unknown } | undefined)?.folder;
  if (params.length !== 1 || typeof folder !== 'string') {
    throw new RouteproofError(
      `It needs a pattern with one parameter, and that parameter's folder: ${name}: { folder: './blog' }.`,
    );
  }
  const root = path.resolve(scullyConfig.homeFolder, folder);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new RouteproofError(`The folder ${shownPath(root)} does not exist.`);

  const routes = new Map<string, HandledRoute>();
  const [skipped, unpublished]: [string[], string[]] = [[], []];
  for (const segments of filesIn(root, [], [], skipped)) {
    const file = path.join(root, ...segments);
    const shown = shownPath(file);
    const routeOf = (slug: string): string =>
      createPath(
        [...segments.slice(0, -1), slugify(slug)]
          .map((part) => encodeURIComponent(part.normalize()))
          .join('/'),
      );
    const stem = path.parse(file).name;
    try {
      const data = await readData(file, shown);
      const reason = typeof data === 'string' ? undefined : unpublishedReason(data, shown, Date.now());
      if (typeof data === 'string') skipped.push(`${shown} (${data})`);
      else if (reason) unpublished.push(`${shown} (${reason})`);
      else {
        for (const route of new Set(slugsOf(data, stem, shown).map(routeOf))) {
          const rival = routes.get(route)?.templateFile;
          const error =
            rival &&
            `Two files give the route ${route}: ${shownPath(rival)} and ${shown}. Rename one, or give it a slug.`;
          const title = field(data, 'title');
          routes.set(route, {
            route,
            type: config.type,
            templateFile: file,
            error,
            data: {
              ...(followsScully() && typeof config.name === 'string' && { name: config.name }),
              ...withPublished(data, true),
              ...(title !== undefined && { title: String(title) }),
              sourceFile: segments.at(-1),
            },
          });
        }
      }
    } catch (error) {
      routes.set(routeOf(stem), { route: routeOf(stem), templateFile: file, error: messageOf(error) });
    }
  }
  if (skipped.length > 0)
    logger.warn(`Skipped ${count(skipped.length, 'file')} for ${pattern}: ${listSome(skipped, 20)}`);
  if (unpublished.length > 0)
    logger.info(
      `Skipped ${count(unpublished.length, 'unpublished file')} for ${pattern}: ${listSome(unpublished, 20)}`,
    );
  return [...routes.values()];
}

/** The front matter, or the reason to skip the file. */
async function readData(file: string, shown: string): Promise<Record<string, unknown> | string> {
  if (!fileHandlerFor(path.extname(file))) return 'no file handler for its extension';
  const text = readContentFile(file);
  return text.trim() === '' ? 'empty' : (await parseFrontMatter(text, shown)).data;
}

function slugsOf(data: Record<string, unknown>, stem: string, file: string): string[] {
  const own = field(data, 'slug');
  return [own === undefined || own === '' ? stem : own, ...[field(data, 'slugs') ?? []].flat()].map(
    (slug) => {
      const text = slug instanceof Date ? slug.toISOString() : typeof slug === 'object' ? '' : String(slug);
      if (/^\.{0,2}$/.test(text.trim()))
        throw new RouteproofError(`${file}: the slug ${JSON.stringify(slug)} cannot be part of a path.`);
      return text;
    },
  );
}

/** Each file as its path's segments. Links are followed, except back into a folder that is being read. */
function* filesIn(root: string, segments: string[], above: string[], skipped: string[]): Generator<string[]> {
  const folder = path.join(root, ...segments);
  const real = realpathSync(folder);
  if (above.some((parent) => parent === real || parent.startsWith(real + path.sep)))
    return void skipped.push(`${shownPath(folder)} (a symlink loop)`);
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const kind = entry.isSymbolicLink() ? linkTarget(path.join(folder, entry.name)) : entry;
    if (kind?.isDirectory()) yield* filesIn(root, [...segments, entry.name], [...above, real], skipped);
    else if (kind?.isFile()) yield [...segments, entry.name];
    else skipped.push(`${shownPath(path.join(folder, entry.name))} (a broken or looping symlink)`);
  }
}

function linkTarget(link: string): ReturnType<typeof statSync> {
  try {
    return statSync(link);
  } catch {
    return undefined;
  }
}
