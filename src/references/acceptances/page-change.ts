import type { Attempt, RouteLoad } from '../../capture/attempt/capture-route.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { RouteCheck } from '../../check/check.js';
import type { Freshness } from '../../reuse/freshness.js';

/** How one check's page differs between the base and the site. */
export interface PageChange {
  check: RouteCheck;
  before: SideOfChange;
  after: SideOfChange;
  renderer: Renderer;
}

export interface SideOfChange {
  load: RouteLoad;
  /** The attempt that stands. */
  attempt: Attempt;
  /** The attempt in which the page's responses were recorded. */
  first?: Attempt;
  /** Asks this side for a response again. */
  freshness: Freshness;
  origin?: string;
}
