import { RouteproofError } from '../messages/errors.js';
import { isFullUrl } from '../model/route-path.js';
import type { Route } from '../model/route.js';
import { parseJson } from '../site/http-get.js';
import { readSource } from './read-source.js';

interface Story {
  id?: string;
  title?: string;
  name?: string;
  type?: string;
  tags?: string[];
  parameters?: { docsOnly?: boolean };
}

/** One route for each story in a Storybook's index. Docs pages are left out, and so are stories tagged `!test`. */
export async function storybookRoutes(
  option: true | string,
  homeFolder: string,
): Promise<{ tested: Route[]; untested: string[] }> {
  const given = option === true ? '' : option;
  const folder = given.replace(/(\/|(?:^|\/)[^/]*\.json)$/, '');
  // Storybook 6 calls its index stories.json.
  const [source, older] = given.endsWith('.json')
    ? [given]
    : [`${folder}/index.json`, `${folder}/stories.json`];
  const read = async (from: string): Promise<unknown> =>
    parseJson((await readSource(from, homeFolder)).body, from);
  const index = await read(source).catch((error: Error) =>
    older ? read(older).catch(() => Promise.reject(error)) : Promise.reject(error),
  );
  const { entries, stories } = Object(index) as Record<string, Record<string, Story> | undefined>;
  if (!entries && !stories)
    throw new RouteproofError(`${source} is not a Storybook index: it has neither "entries" nor "stories".`);
  // The index of a local build belongs to the site's root.
  const base = isFullUrl(folder) || (folder.startsWith('/') && !folder.startsWith(homeFolder)) ? folder : '';
  const all = Object.entries(entries ?? stories ?? {})
    .filter(([, story]) => story.type !== 'docs' && !story.parameters?.docsOnly)
    .map(([id, { tags = [], ...story }]) => ({
      path: `${base}/iframe.html?id=${encodeURIComponent(story.id ?? id)}&viewMode=story`,
      label: [story.title, story.name].filter(Boolean).join(' / ') || undefined,
      tags,
    }));
  // From version 5 of the index on, every story has these two tags, unless `!dev` or `!test` takes one away.
  const hasOwnTags =
    Number((index as { v?: unknown }).v) >= 5 &&
    all.some(({ tags }) => tags.includes('dev') || tags.includes('test'));
  const isTested = ({ tags }: { tags: string[] }): boolean =>
    !tags.includes('!test') && (!hasOwnTags || tags.includes('test'));
  return {
    tested: all.filter(isTested).map(({ path, label }) => ({ path, label })),
    untested: all.filter((story) => !isTested(story)).map(({ path }) => path),
  };
}
