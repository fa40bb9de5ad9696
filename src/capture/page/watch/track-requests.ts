import { hashOf } from '../dom/hash.js';
import { listen, onConstruct, realNow, wrap } from '../dom/natives.js';
import { describeUrl } from '../dom/tree.js';
import { track, trackEntry, traits } from './pending.js';
import { takeTurn } from './response-order.js';

/** A request still open after this long is taken for a long poll, unless the page shows that it is loading. */
export const REQUEST_LIMIT = 5000;
/** Once the repeats of one request have taken this long together, it is a beacon or a poll and is not awaited. */
const REPEAT_BUDGET = 1500;
const STREAM_TYPE = /event-stream|x-mixed-replace/;

const repeats = new Map<string, { count: number; spent: number }>();

interface Tracked {
  /** The whole answer has arrived, or the request has failed. */
  end(): void;
  /** Hands the answer to the page when its turn has come. */
  inTurn(deliver: () => void): void;
}

function trackRequest(method: string, url: string, body: unknown): Tracked {
  const href = URL.canParse(url, document.baseURI) ? new URL(url, document.baseURI).href : url;
  // Time stamps and random numbers only keep caches away.
  const withoutStamps = (text: string): string => text.replace(/\d{10,}/g, '');
  const key = `${method} ${withoutStamps(href)} ${typeof body === 'string' ? hashOf(withoutStamps(body)) : ''}`;
  const history = repeats.get(key) ?? { count: 0, spent: 0 };
  repeats.set(key, history);
  const isPoll = (++history.count > 2 && history.spent > REPEAT_BUDGET) || /[?&]transport=polling/.test(href);
  if (isPoll) traits.unrepeatable = true;
  const work = {
    what: `${method} ${describeUrl(href)}`,
    limit: isPoll ? 0 : REQUEST_LIMIT,
    key,
    since: realNow(),
  };
  const end = trackEntry(work);
  return {
    inTurn: takeTurn(work),
    end() {
      history.spent += realNow() - work.since;
      end();
    },
  };
}

export function trackRequests(): void {
  wrap(window, 'fetch', (original, _, args) => {
    const [input, init] = args as Parameters<typeof fetch>;
    const [method, url] = input instanceof Request ? [input.method, input.url] : ['GET', String(input)];
    const { end, inTurn } = trackRequest((init?.method ?? method).toUpperCase(), url, init?.body);
    const turn = (): Promise<void> => new Promise(inTurn);
    return (original() as Promise<Response>).then(
      async (response) => {
        // Reading a copy tells when the body has arrived, whether or not the page reads it.
        if (!STREAM_TYPE.test(response.headers.get('content-type') ?? ''))
          drain(response.clone()).then(end, end);
        else {
          traits.unrepeatable = true;
          end();
          track({ what: `the first event of ${describeUrl(url)}`, limit: 300 });
        }
        await turn();
        return response;
      },
      async (error: unknown) => {
        end();
        await turn();
        throw error;
      },
    );
  });

  trackXhr();
}

/** The events with which an XHR ends, but for `abort`, which the page itself causes. */
const ENDINGS = ['readystatechange', 'load', 'error', 'timeout', 'loadend'];

function trackXhr(): void {
  const opened = new WeakMap<XMLHttpRequest, unknown[]>();
  const sent = new WeakMap<XMLHttpRequest, Tracked & { held: Event[] }>();
  // Added at once, this listener comes before all of the page's.
  onConstruct<XMLHttpRequest>('XMLHttpRequest', (request) =>
    listen(request, ENDINGS, (event) => {
      const tracked = sent.get(request);
      if (!tracked || !event.isTrusted || request.readyState !== XMLHttpRequest.DONE) return;
      event.stopImmediatePropagation();
      tracked.held.push(new ProgressEvent(event.type, event as ProgressEventInit));
      if (event.type !== 'loadend') return;
      tracked.end();
      tracked.inTurn(() => {
        if (sent.get(request) !== tracked) return;
        sent.delete(request);
        for (const held of tracked.held) request.dispatchEvent(held);
      });
    }),
  );
  const drop = (request: XMLHttpRequest): void => {
    sent.get(request)?.end();
    sent.delete(request);
  };
  wrap(XMLHttpRequest.prototype, 'abort', (original, request) => (drop(request), original()));
  wrap(XMLHttpRequest.prototype, 'open', (original, request, args) => {
    drop(request);
    opened.set(request, args);
    return original();
  });
  wrap(XMLHttpRequest.prototype, 'send', (original, request, [body]) => {
    const [method, url] = opened.get(request) ?? [];
    const result = original();
    if (request.readyState !== XMLHttpRequest.DONE) {
      sent.set(request, { ...trackRequest(String(method).toUpperCase(), String(url), body), held: [] });
    }
    return result;
  });
}

async function drain({ body }: Response): Promise<void> {
  const reader = body?.getReader();
  while (reader && !(await reader.read()).done);
}
