import { listen, realNow, wrap } from '../dom/natives.js';
import { describeUrl } from '../dom/tree.js';
import { track, traits } from './pending.js';

/** A request still open after this long is taken for a long poll, unless the page shows that it is loading. */
export const REQUEST_LIMIT = 5000;
/** Once the repeats of one request have taken this long together, it is a beacon or a poll and is not awaited. */
const REPEAT_BUDGET = 1500;
const STREAM_TYPE = /event-stream|x-mixed-replace/;

const repeats = new Map<string, { count: number; spent: number }>();

function trackRequest(method: string, url: string, body: unknown): () => void {
  const href = URL.canParse(url, document.baseURI) ? new URL(url, document.baseURI).href : url;
  // Time stamps and random numbers only keep caches away.
  const key = `${method} ${href} ${typeof body === 'string' ? body.slice(0, 2000) : ''}`.replace(
    /\d{10,}/g,
    '',
  );
  const history = repeats.get(key) ?? { count: 0, spent: 0 };
  repeats.set(key, history);
  const isPoll = (++history.count > 2 && history.spent > REPEAT_BUDGET) || /[?&]transport=polling/.test(href);
  if (isPoll) traits.unrepeatable = true;
  const start = realNow();
  const end = track({ what: `${method} ${describeUrl(href)}`, limit: isPoll ? 0 : REQUEST_LIMIT, key });
  return () => {
    history.spent += realNow() - start;
    end();
  };
}

export function trackRequests(): void {
  wrap(window, 'fetch', (original, _, args) => {
    const [input, init] = args as Parameters<typeof fetch>;
    const [method, url] = input instanceof Request ? [input.method, input.url] : ['GET', String(input)];
    const end = trackRequest((init?.method ?? method).toUpperCase(), url, init?.body);
    return (original() as Promise<Response>).then(
      (response) => {
        // Reading a copy tells when the body has arrived, whether or not the page reads it.
        if (!STREAM_TYPE.test(response.headers.get('content-type') ?? ''))
          drain(response.clone()).then(end, end);
        else {
          traits.unrepeatable = true;
          end();
          track({ what: `the first event of ${describeUrl(url)}`, limit: 300 });
        }
        return response;
      },
      (error: unknown) => {
        end();
        throw error;
      },
    );
  });

  const opened = new WeakMap<XMLHttpRequest, unknown[]>();
  wrap(XMLHttpRequest.prototype, 'open', (original, request, args) => {
    opened.set(request, args);
    return original();
  });
  wrap(XMLHttpRequest.prototype, 'send', (original, request, [body]) => {
    const [method, url] = opened.get(request) ?? [];
    const result = original();
    if (request.readyState !== XMLHttpRequest.DONE) {
      listen(request, ['loadend'], trackRequest(String(method).toUpperCase(), String(url), body));
    }
    return result;
  });
}

async function drain({ body }: Response): Promise<void> {
  const reader = body?.getReader();
  while (reader && !(await reader.read()).done);
}
