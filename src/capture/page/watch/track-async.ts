import { listen, onConstruct, wrap } from '../dom/natives.js';
import { describeUrl } from '../dom/tree.js';
import { watchHotReload } from './hot-reload.js';
import { track, traits } from './pending.js';

/** For work that is sure to end. */
const LOCAL_LIMIT = 5000;
/** A socket may never say anything, so its silence is not waited out for long. */
const FIRST_MESSAGE_LIMIT = 300;

let posted = 0;

/** How many messages the page has sent itself. */
export function postedMessages(): number {
  return posted;
}

/** Tracks what comes back to the page other than through a request or a timer. */
export function trackAsync(): void {
  const countMessage = (original: () => unknown): unknown => (posted++, original());
  wrap(MessagePort.prototype, 'postMessage', countMessage);

  trackPromises(Response.prototype, ['json', 'text', 'arrayBuffer', 'blob', 'formData'], 1000);
  trackPromises(Blob.prototype, ['text', 'arrayBuffer']);
  trackPromises(window, ['createImageBitmap']);
  trackPromises(HTMLImageElement.prototype, ['decode']);
  trackPromises(window.Worklet?.prototype, ['addModule']);
  trackPromises(WebAssembly, ['compile', 'instantiate', 'compileStreaming', 'instantiateStreaming']);
  trackPromises(crypto.subtle, ['digest', 'decrypt', 'importKey', 'deriveKey', 'verify']);
  wrap(IDBFactory.prototype, 'open', (original) =>
    until(original(), 'IndexedDB', ['success', 'error', 'blocked']),
  );
  wrap(IDBDatabase.prototype, 'transaction', (original) =>
    until(original(), 'IndexedDB', ['complete', 'abort']),
  );

  for (const name of ['WebSocket', 'EventSource']) {
    onConstruct<EventTarget>(name, (channel, [url]) => {
      const what = `the first message of ${describeUrl(String(url))}`;
      const ends = ['message', 'error', 'close'];
      listen(channel, ['open'], () => until(channel, what, ends, FIRST_MESSAGE_LIMIT));
      until(channel, what, ['open', ...ends], 1000);
    });
  }
  onConstruct<WebSocket>('WebSocket', (socket, [, protocols]) => {
    if (!watchHotReload(socket, protocols)) traits.unrepeatable = traits.hasCompany = traits.hasSocket = true;
  });
  for (const name of ['EventSource', 'SharedWorker', 'RTCPeerConnection', 'WebTransport']) {
    onConstruct(name, () => (traits.unrepeatable = traits.hasCompany = true));
  }
}

export function until(target: unknown, what: string, events: string[], limit = LOCAL_LIMIT): unknown {
  listen(target as EventTarget, events, track({ what, limit }));
  return target;
}

function trackPromises<Owner extends object>(
  owner: Owner | undefined,
  keys: (keyof Owner)[],
  limit = LOCAL_LIMIT,
): void {
  for (const key of keys) {
    wrap(owner, key, (original) =>
      (original() as Promise<unknown>).finally(track({ what: `${String(key)}()`, limit })),
    );
  }
}
