// Holding SVG images still takes interception, which slows every request of a tab. Few sites need it.
import type { Page, Response } from 'playwright';
import { withDeadline } from '../../system/deadline.js';
import { assetVersion } from './recording.js';
import { stillSvg } from './still-svg.js';

const READ_MS = 2000;

/** Watches tabs that do not hold SVG images still for one that moves. */
export class SvgWatch {
  /** A tab has loaded one, so later tabs should hold them. */
  hasFound = false;
  readonly #stillVersions = new Set<string>();
  readonly #findings = new WeakMap<Page, Promise<boolean>>();

  watch(page: Page): void {
    page.on('response', (response) => {
      const isImage = response.request().resourceType() === 'image';
      if (!isImage || !response.url().includes('.svg') || ![200, 304].includes(response.status())) return;
      const both = Promise.all([this.#findings.get(page), this.#mayMove(response)]);
      this.#findings.set(
        page,
        both.then((found) => found.includes(true)),
      );
    });
  }

  /** Whether a page has loaded one so far. One that cannot be read counts. */
  async foundIn(page: Page): Promise<boolean> {
    const found = await withDeadline(this.#findings.get(page) ?? Promise.resolve(false), READ_MS, () => true);
    this.hasFound ||= found;
    return found;
  }

  async #mayMove(response: Response): Promise<boolean> {
    const version = assetVersion(response);
    if (version && this.#stillVersions.has(version)) return false;
    const body = await response.body().catch(() => undefined);
    if (!body?.length || stillSvg(body)) return true;
    if (version) this.#stillVersions.add(version);
    return false;
  }
}
