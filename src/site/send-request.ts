import http, { type Agent, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline, Readable } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';

const DECODERS = { gzip: createGunzip, deflate: createInflate, br: createBrotliDecompress };

export interface RequestOptions {
  method?: string;
  headers: Record<string, string>;
  body?: Uint8Array;
  agent?: Agent;
  signal: AbortSignal;
  ignoreHTTPSErrors?: boolean;
}

/** Like `fetch` with no redirects, but it sends these headers and no others, and can accept any certificate. */
export async function sendRequest(
  url: string,
  { ignoreHTTPSErrors, body: sent, ...options }: RequestOptions,
): Promise<Response> {
  const message = await new Promise<IncomingMessage>((resolve, reject) => {
    const client = url.startsWith('https:') ? https : http;
    client
      .request(url, { ...options, ...(ignoreHTTPSErrors && { rejectUnauthorized: false }) }, resolve)
      .on('error', reject)
      .end(sent);
  });
  const headers = new Headers();
  for (const [name, values] of Object.entries(message.headersDistinct))
    for (const value of values ?? []) headers.append(name, value);
  const status = message.statusCode ?? 500;
  if (options.method === 'HEAD' || [204, 205, 304].includes(status))
    return (message.resume(), new Response(null, { status, headers }));
  const encoding = headers.get('content-encoding') ?? 'identity';
  if (encoding !== 'identity' && !Object.hasOwn(DECODERS, encoding)) {
    message.destroy();
    throw new Error(`its answer has the encoding "${encoding}", which cannot be read here`);
  }
  const body =
    encoding === 'identity'
      ? message
      : pipeline(message, DECODERS[encoding as keyof typeof DECODERS](), () => undefined);
  return new Response(Readable.toWeb(body) as ReadableStream<Uint8Array>, { status, headers });
}

/** The remedy for a request that failed because of its certificate. `cause` is what Node or the browser said. */
export function certificateRemedy(cause: string): string | undefined {
  return /CERT|certificate|SEC_ERROR|SELF_SIGNED/i.test(cause)
    ? 'To accept its certificate, set ignoreHTTPSErrors: true.'
    : undefined;
}
