import type { Page, Request, Response } from 'playwright';
import { printable, shorten } from '../../messages/wording.js';
import { isFirstParty, shownUrl } from '../network/traffic.js';

/** Of one kind. A page that throws in a loop would otherwise fill the memory. */
export const MAX_ERRORS = 1000;
/** The console's messages are only shown, and decide nothing. */
const MAX_CONSOLE_ERRORS = 50;
/** The types of request that a page makes anew once the memory cache is empty. Sound and video are not among them. */
const FORGOTTEN = /^(document|stylesheet|script|image|font|fetch|xhr|ping|prefetch|manifest|other)$/;

/** What went wrong on a page since it was last sent somewhere. */
export class PageLog {
  /** The status of the document that is showing. */
  status?: number;
  pageErrors: string[] = [];
  consoleErrors: string[] = [];
  lostAssets: string[] = [];
  /** The site's own images and fonts that did not load. The screenshot shows that, so it is no warning. */
  lostMedia: string[] = [];
  /** Requests of any kind that were answered with an error, and the site's own that got no answer. */
  failedRequests: string[] = [];
  /** The page had more than `MAX_ERRORS` uncaught errors, lost assets or lost media. */
  hasDroppedErrors = false;
  documents = 0;
  /** By address: the answer to each request for an image, a font or the like, if it got one. */
  assets = new Map<string, Response | undefined>();
  /** By address: the type of all that the page asked for. */
  requests = new Map<string, string>();
  /** The requests for code and data that have failed, or are still under way. */
  unfinished = new Set<Request>();
  /** The browser holds some elements in a look, until it is told to stop. */
  hasForcedLook = false;
  /** Its requests are intercepted, so that it sends nothing but GET. */
  isGuarded = false;
  /** The address of the first document that was not an HTTP redirect. */
  firstUrl?: string;
  hasBlockedServiceWorker = false;
  hasCrashed = false;
  /** Frames, pop-ups and workers can store things that we do not see. */
  hadCompany = false;
  /** It has loaded something that the next page in the tab might get without a request. */
  mayKeepFiles = false;

  constructor(page: Page) {
    const add = (list: string[], raw: string): void => {
      const message = shorten(printable(raw), 1000);
      if (list.includes(message)) return;
      if (list.length < MAX_ERRORS) list.push(message);
      else if (list !== this.failedRequests) this.hasDroppedErrors = true;
    };
    const fail = (request: Request, reason: string): void => {
      // The browser asks for an icon once in a tab, and not for each page.
      if (request.resourceType() !== 'other')
        add(this.failedRequests, `${request.method()} ${shownUrl(request.url(), page)} (${reason})`);
    };
    const lose = (request: Request, reason: string): void => {
      const type = request.resourceType();
      if (!/^(script|stylesheet|image|font)$/.test(type) || !isFirstParty(request.url(), page)) return;
      add(
        /image|font/.test(type) ? this.lostMedia : this.lostAssets,
        `${type} ${shownUrl(request.url(), page)} (${reason})`,
      );
    };
    page.on(
      'request',
      (request) =>
        /^(image|font|other)$/.test(request.resourceType()) && this.assets.set(request.url(), undefined),
    );
    const note = (url: string, type: string): unknown =>
      /^(http|ws)/.test(url) && this.requests.set(url, type);
    page.on('request', (request) => note(request.url(), request.resourceType()));
    page.on('request', (request) => (this.mayKeepFiles ||= !FORGOTTEN.test(request.resourceType())));
    page.on('request', (request) => {
      if (/^(script|stylesheet|fetch|xhr)$/.test(request.resourceType())) this.unfinished.add(request);
    });
    page.on('requestfinished', (request) => this.unfinished.delete(request));
    page.on('websocket', (socket) => note(socket.url(), 'websocket'));
    page.on('response', (response) => {
      const [request, status] = [response.request(), response.status()];
      for (let hop: Request | null = request; hop && this.assets.has(hop.url()); hop = hop.redirectedFrom())
        this.assets.set(hop.url(), response);
      if (status >= 400) fail(request, `status ${status}`);
      if (status >= 300 && status < 400 && status !== 304) return;
      if (request.isNavigationRequest() && request.frame() === page.mainFrame()) {
        this.status = status === 304 ? 200 : status;
        this.documents++;
        this.firstUrl ??= request.url();
      } else if (status >= 400) lose(request, `status ${status}`);
      // A single-page app's server answers a missing file with the app's shell.
      else if (response.headers()['content-type']?.startsWith('text/html'))
        lose(request, 'answered with HTML');
    });
    page.on('requestfailed', (request) => {
      const reason = request.failure()?.errorText ?? 'failed';
      if (/abort|cancel|csp/i.test(reason)) return;
      lose(request, reason);
      if (isFirstParty(request.url(), page)) fail(request, reason);
    });
    page.on('pageerror', (error) => add(this.pageErrors, error.message));
    page.on('console', (message) => {
      if (message.type() === 'error' && this.consoleErrors.length < MAX_CONSOLE_ERRORS)
        add(this.consoleErrors, message.text());
      // Playwright gives no other sign of it.
      this.hasBlockedServiceWorker ||= message.text().startsWith('Service Worker registration blocked');
    });
    const noteCompany = (): void => void (this.hadCompany = true);
    page.on('frameattached', noteCompany).on('popup', noteCompany).on('worker', noteCompany);
    page.on('crash', () => (this.hasCrashed = true));
  }

  clear(): void {
    Object.assign(this, {
      status: undefined,
      pageErrors: [],
      consoleErrors: [],
      lostAssets: [],
      lostMedia: [],
      failedRequests: [],
      hasDroppedErrors: false,
      documents: 0,
      assets: new Map(),
      requests: new Map(),
      unfinished: new Set(),
      hasForcedLook: false,
      isGuarded: false,
      firstUrl: undefined,
      hasBlockedServiceWorker: false,
    });
  }
}
