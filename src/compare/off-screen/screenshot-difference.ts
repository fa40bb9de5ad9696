import type { ElementSnapshot } from '../../capture/page/protocol.js';
import type { Rect } from '../../model/rect.js';

/** How the two screenshots differ whose off-screen content is compared. */
export type ScreenshotDifference =
  | { kind: 'none' }
  | Tolerated
  /** The check fails anyway, so what the screenshots may already show is not named again. */
  | { kind: 'failing' };

/** A difference within the threshold. It excuses only what its regions account for. */
export interface Tolerated {
  kind: 'tolerated';
  /** All of them, in the screenshot's pixels. */
  regions: Rect[];
  /** The screenshot's pixels for each CSS pixel. */
  scale: number;
  elementsOf(side: 'before' | 'after'): ElementSnapshot['elements'] | undefined;
}
