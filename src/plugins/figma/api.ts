import { NoAnswerInTimeError, RateLimitError, request } from '../shared/request.js';
import { TooMuchError } from './split.js';

const TIMEOUT_SECONDS = 120;
/** Enough for a limit by the minute, which the parts of a split request may reach. */
const MAX_WAIT_SECONDS = 60;
/** A request that is too long, and those that a server or its gateway gave up on. */
const TOO_MUCH_STATUSES = [408, 413, 414, 500, 504];

export interface Frame {
  id: string;
  name: string;
}

export interface FigmaNode extends Frame {
  type: string;
  children?: FigmaNode[];
}

/** The two calls that we make. Some plans allow only a handful a month, so each takes many nodes. */
export class FigmaApi {
  /** Watch mode and the monitor ask nothing while a rate limit lasts. */
  #limitedUntil = 0;

  constructor(
    readonly baseUrl: string,
    readonly fileKey: string,
    readonly token: string | undefined,
  ) {}

  /** The file's tree down to a depth, where 1 is its pages. With `ids`, only the branches that hold those nodes. */
  async document(depth: number, ids?: string[]): Promise<FigmaNode | undefined> {
    const query = { depth: String(depth), ...(ids && { ids: ids.join() }) };
    return (await this.#get<{ document?: FigmaNode }>('files', query)).document;
  }

  /** The address of each node's PNG, or null for a node that Figma could not render. */
  async imageUrls(ids: string[], scale: number): Promise<Record<string, string | null | undefined>> {
    const { images } = await this.#get<{ images?: Record<string, string | null> }>('images', {
      ids: ids.join(),
      format: 'png',
      scale: String(scale),
      // Otherwise a shadow or an overhanging child widens the image, and an empty margin is cropped.
      use_absolute_bounds: 'true',
    });
    return images ?? {};
  }

  /** Images are on another host, which gets no token. */
  async download(url: string): Promise<Buffer> {
    const response = await request(url, {}, TIMEOUT_SECONDS);
    const png = Buffer.from(await response.arrayBuffer());
    if (response.ok && png.toString('latin1', 1, 4) === 'PNG') return png;
    throw new Error(
      `its image could not be downloaded (${response.ok ? 'it is not a PNG' : `status ${response.status}`})`,
    );
  }

  async #get<Reply>(endpoint: string, query: Record<string, string>): Promise<Reply> {
    if (!this.token)
      throw new Error('there is no export on disk and no token to fetch one. Set FIGMA_ACCESS_TOKEN');
    const secondsLeft = Math.ceil((this.#limitedUntil - Date.now()) / 1000);
    if (secondsLeft > 0) throw new Error(`Figma's rate limit lasts for another ${secondsLeft} s`);
    const url = `${this.baseUrl}/v1/${endpoint}/${encodeURIComponent(this.fileKey)}?${new URLSearchParams(query)}`;
    // The token would follow a redirect.
    const response = await request(
      url,
      { headers: { 'X-Figma-Token': this.token }, redirect: 'manual' },
      TIMEOUT_SECONDS,
      MAX_WAIT_SECONDS,
    ).catch((error: Error) => {
      if (error instanceof RateLimitError) this.#limitedUntil = Date.now() + error.waitSeconds * 1000;
      const message = `Figma gave ${error.message}`;
      throw error instanceof NoAnswerInTimeError ? new TooMuchError(message) : new Error(message);
    });
    const reply = (await response.json().catch(() => null)) as (Reply & { err?: unknown }) | null;
    if (response.ok && reply && !reply.err) return reply;
    const remedy = {
      403: 'Check that the token is valid, has the scope file_content:read, and may open the file',
      404: 'Check fileKey',
    }[response.status];
    const said = String(reply?.err ?? 'It gave no reason').replaceAll(this.token, '[secret]');
    const reason = remedy ?? said.slice(0, 200);
    const message = `Figma answered with status ${response.status}. ${reason}`;
    const isCertain = /time(d )?out|too large/i.test(reason);
    throw isCertain || TOO_MUCH_STATUSES.includes(response.status)
      ? new TooMuchError(message, isCertain)
      : new Error(message);
  }
}
