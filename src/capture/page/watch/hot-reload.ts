// A dev server's socket that has only said hello has no part in the page.
import { listen } from '../dom/natives.js';
import { unwatched } from './file-reads.js';
import { traits } from './pending.js';
import { hasLeft } from './storage.js';

const PROTOCOL = /^vite-hmr$/;
const PATH = /\/(_next\/(webpack-)?hmr|rsbuild-hmr|livereload)(\?|$)/;
const CLIENT = /webpack-dev-server/;
const GREETINGS = /^(connected|ping|pong|hello|hot|liveReload|reconnect|overlay|progress|hash|ok|still-ok)$/;

const quiet = new Set<WebSocket>();

/** How many sockets have done nothing but wait for an edit. */
export function hotSockets(): number {
  return quiet.size;
}

/** False if the socket is not one for hot reload. */
export function watchHotReload(socket: WebSocket, protocols: unknown): boolean {
  if (
    !PROTOCOL.test(String(protocols)) &&
    !PATH.test(socket.url) &&
    !CLIENT.test(unwatched(() => new Error().stack ?? ''))
  )
    return false;
  quiet.add(socket);
  listen(socket, ['message', 'error', 'close'], (event) => {
    // A tab that waits for its next page must not reload this one.
    if (hasLeft()) return event.stopImmediatePropagation();
    if (event instanceof MessageEvent && isGreeting(event.data)) return;
    quiet.delete(socket);
    traits.unrepeatable = traits.hasCompany = traits.hasSocket = true;
  });
  return true;
}

function isGreeting(data: unknown): boolean {
  try {
    const { type, command } = JSON.parse(data as string) as { type?: string; command?: string };
    return GREETINGS.test(type ?? command ?? '');
  } catch {
    return false;
  }
}
