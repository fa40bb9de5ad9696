import type { Page, Request } from 'playwright';
import { RouteproofError } from '../../messages/errors.js';
import { redact } from '../../messages/secrets.js';
import { seconds } from '../../messages/wording.js';
import { withDeadline } from '../../system/deadline.js';

/** What a page cannot be captured without. Its own `fetch` calls are tracked inside it. */
const RESOURCES = new Set(['document', 'stylesheet', 'script', 'font', 'image']);
/** How long to wait for what the page can do without: another host's script or pixel, or a worker's request. */
const OPTIONAL_LIMIT = 5000;

/** A script that takes this long may be a shared worker's. */
const SLOW_SCRIPT_MS = 100;

/** A URL as messages show it: short on the page's own origin, and without the query, which may hold a secret. */
export function shownUrl(url: string, page: Page): string {
  const origin = URL.canParse(page.url()) ? new URL(page.url()).origin : '';
  return redact(url)
    .replace(/[?#].*/, '')
    .replace(`${origin}/`, '/')
    .slice(0, 300);
}

export function isFirstParty(url: string, page: Page): boolean {
  return URL.canParse(url) && new URL(url).origin === new URL(page.url()).origin;
}

/** The requests that a page has in flight. */
export class Traffic {
  /** How many have started, ever. */
  started = 0;
  /** How many of those were for scripts. */
  scripts = 0;
  /** The URLs that the present document was captured without. */
  abandoned: string[] = [];
  readonly #page: Page;
  readonly #limit: number;
  readonly #open = new Map<Request, number>();
  #onChange?: () => void;

  constructor(page: Page, limit: number) {
    this.#page = page;
    this.#limit = limit;
    const end = (request: Request): void => void (this.#open.delete(request) && this.#onChange?.());
    const endWhere = (test: (request: Request) => boolean): void =>
      [...this.#open.keys()].filter(test).forEach(end);
    page.on('request', (request) => {
      const type = request.resourceType();
      // Firefox gives this type to an event stream too.
      if (type === 'document' && !request.isNavigationRequest()) return;
      if (!RESOURCES.has(type) && !(/fetch|xhr/.test(type) && page.workers().length > 0)) return;
      if (request.isNavigationRequest()) {
        // The browser does not always say that it has dropped the requests of the document that is leaving.
        endWhere((other) => other.frame() === request.frame());
        if (request.frame() === page.mainFrame()) this.abandoned = [];
      }
      this.started++;
      if (type === 'script') this.scripts++;
      this.#open.set(request, performance.now());
    });
    page.on('requestfinished', end).on('requestfailed', end);
    page.on('framedetached', (frame) => endWhere((request) => request.frame() === frame));
    page.on('close', () => endWhere(() => true)).on('crash', () => endWhere(() => true));
  }

  get waitingFor(): string[] {
    return [...this.#open.keys()].map((request) => this.#describe(request));
  }

  /** Whether anything but fonts and images is in flight. */
  get loadsCode(): boolean {
    return [...this.#open.keys()].some((request) => !/^(font|image)$/.test(request.resourceType()));
  }

  /**
   * Resolves when nothing is in flight. Throws if something that the page needs never answers.
   * `sharedWorkers` gives the scripts whose end the page never hears of.
   */
  async quiet(sharedWorkers: () => Promise<string[]>): Promise<void> {
    while (this.#open.size > 0) {
      const dues = [...this.#open].map(([request, since]) => ({
        request,
        due: since + this.#limitOf(request),
      }));
      const { request, due } = dues.reduce((a, b) => (b.due < a.due ? b : a));
      if (due > performance.now()) {
        const change = new Promise<boolean>((resolve) => (this.#onChange = () => resolve(true)));
        const hasScripts = [...this.#open.keys()].some((open) => open.resourceType() === 'script');
        const wait = Math.min(due - performance.now(), hasScripts ? SLOW_SCRIPT_MS : Infinity);
        if ((await withDeadline(change, wait, () => false)) || !hasScripts) continue;
        const shared = await withDeadline(
          sharedWorkers().catch((): string[] => []),
          SLOW_SCRIPT_MS * 5,
          (): string[] => [],
        );
        for (const open of this.#open.keys()) if (shared.includes(open.url())) this.#open.delete(open);
      } else if (this.#isNeeded(request)) {
        throw new RouteproofError(
          `timeout: ${this.#describe(request)} did not arrive in ${seconds(this.#limit)}.`,
          { remedy: 'Make it answer, mock it, or raise "timeout".' },
        );
      } else {
        this.#open.delete(request);
        this.abandoned.push(request.url());
      }
    }
  }

  #isNeeded(request: Request): boolean {
    const type = request.resourceType();
    const isOwn =
      isFirstParty(request.url(), this.#page) || (type === 'document' && !request.frame().parentFrame());
    return type === 'font' || type === 'stylesheet' || (isOwn && RESOURCES.has(type));
  }

  #limitOf(request: Request): number {
    return this.#isNeeded(request) ? this.#limit : Math.min(OPTIONAL_LIMIT, this.#limit);
  }

  #describe(request: Request): string {
    return `the ${request.resourceType()} ${shownUrl(request.url(), this.#page)}`;
  }
}
