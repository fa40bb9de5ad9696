import { setTimeout } from 'node:timers/promises';
import { randomFor } from '../support/random.mjs';
import { serveStatic } from '../support/static-server.mjs';

const SLOW_SHARE = 0.05;
/** No file changes while it is served, so one tag does for all. */
const ETAG = '"1"';

/** Serves a folder with cache headers. After `shake(...key)`, every response is delayed as that key decides. */
export async function serveShaken(folder) {
  let key;
  const counts = new Map();
  const url = await serveStatic(folder, async (reply, { pathname }, headers) => {
    if (key) {
      counts.set(pathname, (counts.get(pathname) ?? 0) + 1);
      const random = randomFor(key, pathname, counts.get(pathname));
      await setTimeout(random() < SLOW_SHARE ? 30 + random() * 170 : random() * 30);
    }
    if (reply.status !== 200) return reply;
    // A used tab has half of the assets at once, and must ask whether the others still hold.
    const isKept = !pathname.endsWith('.html') && randomFor(key, pathname)() < 0.5;
    const caching = { etag: ETAG, 'cache-control': isKept ? 'max-age=3600' : 'no-cache' };
    return headers['if-none-match'] === ETAG
      ? { status: 304, headers: caching }
      : { ...reply, headers: { ...reply.headers, ...caching } };
  });
  const shake = (...next) => {
    key = next;
    counts.clear();
  };
  return { url, shake };
}
