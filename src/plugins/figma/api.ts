import { request } from '../shared/request.js';

const TIMEOUT_SECONDS = 120;

export interface Frame {
  id: string;
  name: string;
}

interface FigmaNode extends Frame {
  type: string;
  children?: FigmaNode[];
}

/** The two calls that we make. Some plans allow only a handful a month, so each is made once for all frames. */
export class FigmaApi {
  constructor(
    readonly baseUrl: string,
    readonly fileKey: string,
    readonly token: string | undefined,
  ) {}

  /** The frames that lie on a page, or in a section there. */
  async frames(): Promise<Frame[]> {
    const { document } = await this.#get<{ document?: FigmaNode }>('files', { depth: '3' });
    const framesIn = ({ id, name, type, children = [] }: FigmaNode): Frame[] =>
      /^(FRAME|COMPONENT|INSTANCE)$/.test(type) ? [{ id, name }] : children.flatMap(framesIn);
    return document ? framesIn(document) : [];
  }

  /** The address of each node's PNG, or null for a node that Figma could not render. */
  async imageUrls(ids: string[], scale: number): Promise<Record<string, string | null | undefined>> {
    const { images } = await this.#get<{ images?: Record<string, string | null> }>('images', {
      ids: ids.join(),
      format: 'png',
      scale: String(scale),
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
    const url = `${this.baseUrl}/v1/${endpoint}/${encodeURIComponent(this.fileKey)}?${new URLSearchParams(query)}`;
    // The token would follow a redirect.
    const response = await request(
      url,
      { headers: { 'X-Figma-Token': this.token }, redirect: 'manual' },
      TIMEOUT_SECONDS,
    ).catch((error: Error) => {
      throw new Error(`Figma gave ${error.message}`);
    });
    const reply = (await response.json().catch(() => null)) as (Reply & { err?: unknown }) | null;
    if (response.ok && reply && !reply.err) return reply;
    const remedy = {
      403: 'Check that the token is valid, has the scope file_content:read, and may open the file',
      404: 'Check fileKey',
    }[response.status];
    throw new Error(
      `Figma answered with status ${response.status}. ${remedy ?? String(reply?.err ?? 'It gave no reason').slice(0, 200)}`,
    );
  }
}
