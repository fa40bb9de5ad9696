import type { Rect } from './rect.js';

/** Something that a plugin has found on a page. */
export interface PageFinding {
  /** Equal for the same finding in another run and on another page. So it has no class, place or size in it. */
  key: string;
  message: string;
  /** Such as `button.buy`. */
  element?: string;
  /** In CSS pixels from the document's corner. */
  box?: Rect;
  /** Its level while there is nothing to compare with (`info`). */
  firstLevel?: 'info' | 'warning';
}

/** By plugin. */
export type Inspection = Record<string, PageFinding[]>;

/** By plugin, what a baseline keeps of each finding: its key and its element. */
export type KnownFindings = Record<string, [key: string, element?: string][]>;
