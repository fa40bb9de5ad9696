import { inverted } from '../support/inverted.mjs';
import { serveStatic } from '../support/static-server.mjs';
import { marked } from './source-text.mjs';

export const spliced = (html, { offset, remove, insert }) =>
  html.slice(0, offset) + insert + html.slice(offset + remove);

/**
 * Serves a page at `?edit=17` with `edits.get('17')` made, and at `?marked` for the witness. An edited image keeps
 * its address and is chosen by the referrer, so images are never cached.
 */
export function serveEdited(folder, edits) {
  const inversions = new Map();
  return serveStatic(folder, async (reply, { pathname, searchParams }, { referer }) => {
    if (reply.status !== 200) return reply;
    const type = reply.headers['content-type'];
    const answer = (body, caching) => ({
      ...reply,
      body,
      headers: { ...reply.headers, 'cache-control': caching },
    });
    if (type === 'text/html') {
      const html = String(reply.body);
      const { splice } = edits.get(searchParams.get('edit')) ?? {};
      return answer(
        searchParams.has('marked') ? marked(html) : splice ? spliced(html, splice) : html,
        'no-store',
      );
    }
    if (!type.startsWith('image/')) return answer(reply.body, 'max-age=3600');
    const edit = referer && edits.get(new URL(referer).searchParams.get('edit'));
    const isWitness = searchParams.has('inverted');
    if (!isWitness && edit?.image !== pathname) return answer(reply.body, 'no-store');
    if (!inversions.has(pathname)) inversions.set(pathname, inverted(reply.body, type));
    if (!isWitness) edit.wasServed = true;
    return answer(await inversions.get(pathname), isWitness ? 'max-age=3600' : 'no-store');
  });
}
