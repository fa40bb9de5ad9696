// What the servers on this machine answered during one run. Watch mode asks them again, to learn of a late rebuild.
import type { Request } from 'playwright';
import { isLoopback } from '../../model/route-path.js';
import type { Tab } from '../tabs/tab.js';
import { bodyOf, dependencyOf, shortUrl, type Dependency } from './recording.js';

/** A server that gives more versions of one answer during a run varies by itself. */
const MAX_VERSIONS = 4;
const MAX_BODY_BYTES = 2 * 2 ** 20;
const MAX_KEPT_BYTES = 64 * 2 ** 20;

export interface SeenAnswer {
  request: Dependency;
  /** By digest, with the body where that was kept. A rebuild in the middle of a run makes two. */
  versions: Map<string, Buffer | undefined>;
}

/** Unlike the record of a pass, this has the answers of every page: also of one that failed or cannot be reused. */
export class SeenAnswers {
  readonly byRequest = new Map<string, SeenAnswer>();
  /** The address of some data that a page fetched in a way that cannot be repeated, such as by POST. */
  unrepeatable?: string;
  readonly #watched = new WeakSet<Tab>();
  #keptBytes = 0;

  watch(tab: Tab): void {
    if (this.#watched.has(tab)) return;
    this.#watched.add(tab);
    const onEnd = (request: Request): void => {
      if (isLocal(request.url())) this.#read(tab, request).catch(() => this.#noteLost(tab, request));
    };
    tab.page.on('requestfinished', onEnd).on('requestfailed', (request) => this.#noteLost(tab, request));
  }

  note(request: Dependency, digest: string, body?: Buffer): void {
    if (!request.url.startsWith('/') && !isLocal(request.url)) return;
    // The pages that share a file ask for it with different referrers, and once is enough.
    const key = [request.method, request.url, request.headers.accept, request.headers['user-agent']].join();
    const seen: SeenAnswer = this.byRequest.get(key) ?? { request, versions: new Map() };
    this.byRequest.set(key, seen);
    if (seen.versions.has(digest) || seen.versions.size >= MAX_VERSIONS) return;
    const fits = body && body.length <= Math.min(MAX_BODY_BYTES, MAX_KEPT_BYTES - this.#keptBytes);
    if (fits) this.#keptBytes += body.length;
    seen.versions.set(digest, fits ? body : undefined);
  }

  async #read(tab: Tab, request: Request): Promise<void> {
    const response = (await request.response()) ?? undefined;
    const dependency = await dependencyOf(tab, request, response);
    const isData = /^(fetch|xhr)$/.test(request.resourceType());
    if (dependency) {
      const body = isData ? await response?.body().catch(() => undefined) : bodyOf.get(dependency);
      this.note(dependency, dependency.digest, body);
    } else if (isData) this.unrepeatable ??= shortUrl(request.url(), tab.settings);
  }

  /** A page whose document did not come, as from a server that is starting anew. Any later answer differs from that. */
  #noteLost({ settings }: Tab, request: Request): void {
    if (!request.isNavigationRequest() || request.method() !== 'GET' || !isLocal(request.url())) return;
    // The page itself went elsewhere.
    if (/abort|cancel/i.test(request.failure()?.errorText ?? '')) return;
    const url = shortUrl(request.url(), settings);
    this.note({ url, method: 'GET', headers: { accept: 'text/html' }, digest: '' }, '');
  }
}

function isLocal(url: string): boolean {
  return /^https?:/.test(url) && isLoopback(new URL(url).hostname);
}
