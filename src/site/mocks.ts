import { pathToFileURL } from 'node:url';
import type * as Msw from 'msw';
import type * as MswNode from 'msw/node';
import { installedMsw } from '../config/msw-copy.js';
import type { ResolvedConfig } from '../config/types.js';
import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import type { Answer } from '../model/http.js';

export interface Mocks {
  /** For the requests of pages. */
  answer: Answer;
  close(): void;
}

/** Lets the config's msw handlers answer this process's HTTP calls, and pages' too. What they do not match goes through. */
export async function startMocks(
  getConfig: () => ResolvedConfig,
  getBaseUrls: () => string[],
): Promise<Mocks> {
  const [{ getResponse, http }, { setupServer }] = await loadMsw(getConfig().homeFolder);

  const resolve = async (given: Request): Promise<Response | undefined> => {
    const { mocks = [], baseUrl } = getConfig();
    // What mocks the site mocks its base too.
    const { origin, pathname, search } = new URL(given.url);
    const isForBase =
      baseUrl &&
      origin !== new URL(baseUrl).origin &&
      getBaseUrls().some((url) => new URL(url).origin === origin);
    const request = isForBase
      ? new Request(new URL(baseUrl).origin + pathname + search, {
          method: given.method,
          headers: given.headers,
          body: given.body && (await given.arrayBuffer()),
        })
      : given;
    // With the base, a handler for `/api/users` means the site's.
    const response = await getResponse(mocks as Msw.RequestHandler[], request, {
      baseUrl: baseUrl && new URL(baseUrl).origin,
    }).catch((error: unknown) => {
      logger.error(
        `The mock for ${request.method} ${new URL(request.url).pathname} threw: ${messageOf(error)}`,
      );
      return new Response('The mock threw.', { status: 500 });
    });
    return response?.headers.get('x-msw-intention') === 'passthrough' ? undefined : response;
  };

  const server = setupServer(http.all('*', ({ request }) => resolve(request.clone())));
  server.listen({ onUnhandledRequest: 'bypass' });
  return {
    async answer({ url, method, headers, body }) {
      const sendable = Object.entries(headers).filter(([name]) => !name.startsWith(':'));
      const response = await resolve(
        new Request(url, { method, headers: sendable, body: body && new Uint8Array(body) }),
      );
      return (
        response && {
          status: response.status,
          headers: Object.fromEntries(response.headers),
          body: Buffer.from(await response.arrayBuffer()),
        }
      );
    },
    close: () => server.close(),
  };
}

/** The project's copy if it will do, and otherwise the one that is built in. */
async function loadMsw(home: string): Promise<[typeof Msw, typeof MswNode]> {
  const files = installedMsw(home);
  if (!files) return Promise.all([import('msw'), import('msw/node')]);
  return [
    (await import(pathToFileURL(files.msw).href)) as typeof Msw,
    (await import(pathToFileURL(files['msw/node']).href)) as typeof MswNode,
  ];
}
