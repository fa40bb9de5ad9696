import { RouteproofError } from '../../messages/errors.js';
import { hasStatus, type Api } from './api.js';
import type { Upload } from './thread.js';

/** Also tells our branch from any other, so it must stay as it is. */
const MESSAGE = 'Add Routeproof crops [skip ci]';
const ATTEMPTS = 4;

/**
 * Commits images to a side branch on GitHub, and gives the commit's hash. Each commit holds only its own images:
 * comments link to commits, which the branch's history keeps.
 */
export async function commitImages(
  api: Api,
  repository: string,
  branch: string,
  uploads: Upload[],
): Promise<string> {
  const git = `/repos/${repository}/git`;
  const ref = `heads/${branch.split('/').map(encodeURIComponent).join('/')}`;
  const store = async (kind: string, body: object): Promise<string> =>
    (await api.call<{ sha: string }>('POST', `${git}/${kind}`, body)).sha;
  const readTip = async (): Promise<string | undefined> => {
    const found = await api
      .call<{ object: { sha: string } }>('GET', `${git}/ref/${ref}`)
      .catch((error: unknown) => {
        if (!hasStatus(error, 404)) throw error;
      });
    if (!found) return undefined;
    const { message } = await api.call<{ message: string }>('GET', `${git}/commits/${found.object.sha}`);
    if (message.trim() === MESSAGE) return found.object.sha;
    throw new RouteproofError(`The branch "${branch}" holds other work.`, {
      remedy: 'Give --images-branch a name that is not in use, such as routeproof-images.',
    });
  };

  try {
    let tip = await readTip();
    const entries = [];
    // One at a time, as GitHub asks of calls that write.
    for (const { name, png } of uploads) {
      const sha = await store('blobs', { content: png.toString('base64'), encoding: 'base64' });
      entries.push({ path: name, mode: '100644', type: 'blob', sha });
    }
    const tree = await store('trees', { tree: entries });
    for (let attempt = 1; ; attempt++) {
      const sha = await store('commits', { message: MESSAGE, tree, parents: tip ? [tip] : [] });
      try {
        await (tip
          ? api.call('PATCH', `${git}/refs/${ref}`, { sha, force: false })
          : api.call('POST', `${git}/refs`, { ref: `refs/heads/${branch}`, sha }));
        return sha;
      } catch (error) {
        // Another job has moved the branch meanwhile.
        if (attempt === ATTEMPTS || !hasStatus(error, 409, 422)) throw error;
        tip = await readTip();
      }
    }
  } catch (error) {
    if (!hasStatus(error, 403)) throw error;
    throw new RouteproofError(error.message, {
      remedy: '--images-branch needs "permissions: contents: write".',
    });
  }
}
