// Chromium's own interception, which, unlike Playwright's routing, leaves the browser's cache on.
import type { CDPSession } from 'playwright';
import { originalOf } from '../page/protocol.js';
import type { CaptureSettings } from '../settings.js';
import type { MediaGate } from './media-gate.js';
import { stillSvg } from './still-svg.js';

const MEDIA = ['Font', 'Image'] as const;

interface Paused {
  requestId: string;
  resourceType: string;
  request: { url: string; headers: Record<string, string> };
  responseStatusCode?: number;
  responseErrorReason?: string;
  responseHeaders?: { name: string; value: string }[];
}

/** `origin` is set if the site's headers are to be sent. */
export async function interceptOverCdp(
  session: CDPSession,
  { origin, headers }: Pick<CaptureSettings, 'origin' | 'headers'>,
  holdsSvg: boolean,
  gate?: MediaGate,
): Promise<void> {
  const patterns = [
    ...(origin ? [{ urlPattern: `${origin}/*` }] : []),
    ...(gate ? MEDIA.map((resourceType) => ({ urlPattern: '*', resourceType })) : []),
    ...(holdsSvg
      ? [{ urlPattern: '*.svg*', resourceType: 'Image' as const, requestStage: 'Response' as const }]
      : []),
  ];
  const forward = async (paused: Paused): Promise<unknown> => {
    if (MEDIA.some((type) => type === paused.resourceType)) await gate?.pass();
    const { requestId, request } = paused;
    const url = originalOf(request.url);
    return session.send('Fetch.continueRequest', {
      requestId,
      ...(url !== request.url && { url }),
      ...(origin && url.startsWith(`${origin}/`) && { headers: withHeaders(paused, headers) }),
    });
  };
  session.on('Fetch.requestPaused', (paused: Paused) => {
    const isResponse = paused.responseStatusCode !== undefined || paused.responseErrorReason !== undefined;
    // Both fail only if the page has gone since.
    (isResponse ? stillImage(session, paused) : forward(paused)).catch(() => undefined);
  });
  if (patterns.length > 0) await session.send('Fetch.enable', { patterns });
}

/** Chromium asks again at every hop of a redirect, so the headers reach the site's origin and no other. */
function withHeaders({ request }: Paused, headers = {}): { name: string; value: string }[] {
  const all = [...Object.entries(request.headers), ...Object.entries<string>(headers)];
  const merged = new Map(all.map(([name, value]) => [name.toLowerCase(), { name, value }]));
  return [...merged.values()];
}

async function stillImage(
  session: CDPSession,
  { requestId, responseStatusCode, responseHeaders = [] }: Paused,
): Promise<unknown> {
  const reply =
    responseStatusCode === 200
      ? await session.send('Fetch.getResponseBody', { requestId }).catch(() => undefined)
      : undefined;
  const svg = reply && stillSvg(Buffer.from(reply.body, reply.base64Encoded ? 'base64' : 'utf8'));
  if (!svg) return session.send('Fetch.continueRequest', { requestId });
  return session.send('Fetch.fulfillRequest', {
    requestId,
    responseCode: 200,
    responseHeaders: responseHeaders.filter(({ name }) => !/^content-(length|encoding)$/i.test(name)),
    body: svg.toString('base64'),
  });
}
