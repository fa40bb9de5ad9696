import type { Page, Request } from 'playwright';
import { shorten } from '../../messages/wording.js';
import { isFirstParty, shownUrl } from '../network/traffic.js';

/** A page that throws in a loop would otherwise fill the memory. */
const MAX_MESSAGES = 50;

/** What went wrong on a page since it was last sent somewhere. */
export class PageLog {
  /** The status of the document that is showing. */
  status?: number;
  pageErrors: string[] = [];
  consoleErrors: string[] = [];
  lostAssets: string[] = [];
  documents = 0;
  hasCrashed = false;
  /** Frames, pop-ups and workers can store things that we do not see. */
  hadCompany = false;

  constructor(page: Page) {
    const add = (list: string[], message: string): void => {
      if (list.length < MAX_MESSAGES && !list.includes(message)) list.push(shorten(message, 1000));
    };
    const lose = (request: Request, reason: string): void => {
      if (!/^(script|stylesheet)$/.test(request.resourceType()) || !isFirstParty(request.url(), page)) return;
      add(this.lostAssets, `${request.resourceType()} ${shownUrl(request.url(), page)} (${reason})`);
    };
    page.on('response', (response) => {
      const [request, status] = [response.request(), response.status()];
      if (status >= 300 && status < 400 && status !== 304) return;
      if (request.isNavigationRequest() && request.frame() === page.mainFrame()) {
        this.status = status === 304 ? 200 : status;
        this.documents++;
      } else if (status >= 400) lose(request, `status ${status}`);
      // A single-page app's server answers a missing file with the app's shell.
      else if (response.headers()['content-type']?.startsWith('text/html'))
        lose(request, 'answered with HTML');
    });
    page.on('requestfailed', (request) => {
      const reason = request.failure()?.errorText ?? 'failed';
      if (!/abort|cancel|csp/i.test(reason)) lose(request, reason);
    });
    page.on('pageerror', (error) => add(this.pageErrors, error.message));
    page.on('console', (message) => message.type() === 'error' && add(this.consoleErrors, message.text()));
    const noteCompany = (): void => void (this.hadCompany = true);
    page
      .on('frameattached', noteCompany)
      .on('popup', noteCompany)
      .on('worker', noteCompany)
      .on('websocket', noteCompany);
    page.on('crash', () => (this.hasCrashed = true));
  }

  clear(): void {
    Object.assign(this, {
      status: undefined,
      pageErrors: [],
      consoleErrors: [],
      lostAssets: [],
      documents: 0,
    });
  }
}
