export interface PlainRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Buffer;
}

export interface PlainResponse {
  /** 0 stands for a network error. */
  status: number;
  headers: Record<string, string>;
  body: Buffer;
}

/** Answers a page's request in place of the network, or gives nothing to let it through. */
export type Answer = (request: PlainRequest) => Promise<PlainResponse | undefined>;

/** Carries the hash of the whole file, which saves reading it back out of the browser. */
export const CONTENT_HASH_HEADER = 'x-routeproof-sha256';
