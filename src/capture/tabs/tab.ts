import type { CDPSession, Page } from 'playwright';
import { tryFor } from '../../system/deadline.js';
import type { MediaGate } from '../network/media-gate.js';
import { Traffic } from '../network/traffic.js';
import type { CaptureSettings } from '../settings.js';
import { chromiumCamera, portableCamera, unlessStalled, type Camera } from './camera.js';
import { PageLog } from './page-log.js';
import { Workers } from './workers.js';

export const CLOSE_MS = 5000;
/** A page with what watches it. */
export class Tab {
  readonly traffic: Traffic;
  readonly workers: Workers;
  readonly log: PageLog;
  readonly camera: Camera;
  /** What the work on the page is at, for the message of a timeout. */
  doing = '';
  /** Goes up at each timeout, which tells the work that was under way to stop. */
  timeouts = 0;
  /** The work on it can be done again in another tab, so a screenshot that does not come need not be waited for. */
  isReplaceable = false;

  constructor(
    readonly page: Page,
    readonly settings: CaptureSettings,
    readonly session?: CDPSession,
    readonly gate?: MediaGate,
    readonly isMobile = false,
  ) {
    // Half the time, so that a request that never answers is named before the whole attempt times out.
    this.traffic = new Traffic(page, settings.timeout / 2);
    this.workers = new Workers(page, settings.timeout);
    this.log = new PageLog(page);
    this.camera = session
      ? unlessStalled(
          chromiumCamera(page, session, settings.isTuned, isMobile),
          settings.timeout / 5,
          () => this.isReplaceable,
        )
      : portableCamera(page);
  }

  get isChromium(): boolean {
    return this.page.context().browser()?.browserType().name() === 'chromium';
  }

  /** While input is ignored, the browser's own pointer cannot hover over the page's corner. */
  async ignoreInput(ignore: boolean): Promise<void> {
    await Promise.all([
      // The tab remembers where it was last seen, from one page to the next.
      ignore && this.session?.send('Input.dispatchMouseEvent', { type: 'mouseMoved', x: -1, y: -1 }),
      this.session?.send('Input.setIgnoreInputEvents', { ignore }),
    ]);
  }

  close(): Promise<void> {
    return tryFor(CLOSE_MS, this.page.context().close());
  }
}
