import { isUtf8 } from 'node:buffer';
import { bodyOf, type Dependency } from '../capture/network/recording.js';
import type { Attempt } from '../capture/attempt/capture-route.js';
import type { Coverage } from '../model/coverage.js';
import { sha256 } from '../system/hash.js';
import { shapeOf, type Shape } from './names/html-addresses.js';
import type { Sources } from './sources.js';

/** What a page has used of the responses that it rests on. */
export interface StoredCoverage extends Coverage {
  /** Its HTML is not kept, since that may be private. */
  document: Shape;
}

/** Keeps what is needed to tell later whether a change can reach a page. `read` gives a body that the attempt lacks. */
export async function coverageOf(
  { dependencies = [], coverage, html: given = '' }: Attempt,
  sources: Sources,
  read: (dependency: Dependency) => Promise<Buffer | undefined>,
): Promise<StoredCoverage | undefined> {
  const get = async (dependency: Dependency): Promise<Buffer | undefined> =>
    bodyOf.get(dependency) ?? (await read(dependency));
  const page = dependencies.find(({ source }) => source?.kind === 'document');
  const body = coverage && page && (await get(page));
  if (!coverage || !body || sha256(body) !== page.source?.hash || !isUtf8(body)) return undefined;
  const html = body.toString();
  // The runtime cannot watch a shadow tree that the parser makes.
  if (/shadowrootmode/i.test(html)) return undefined;
  await Promise.all(
    dependencies.map((one) => one !== page && one.source && sources.keep(one.source.hash, () => get(one))),
  );
  return {
    ...coverage,
    // Plugins get a dev server's styles with the HTML.
    names: given.includes('data-vite-dev-id') ? undefined : coverage.names,
    document: shapeOf(html),
  };
}
