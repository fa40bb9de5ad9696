// What a spec may pass to `visit` and the matchers.
import type { RenderOptions } from '../capture/attempt/render-check.js';
import type { Route } from '../model/route.js';
import type { BrowserName, GivenViewport } from '../model/viewport.js';

export interface MatchOptions extends Pick<
  Route,
  'threshold' | 'ignore' | 'viewport' | 'status' | 'allowErrors'
> {
  /** For a path or a route: only this browser. */
  browser?: BrowserName;
}

export interface RenderRouteOptions extends RenderOptions {
  /** For a path or a route (the widest). */
  viewport?: GivenViewport;
  browser?: BrowserName;
}

export type VisitOptions = Pick<RenderRouteOptions, 'viewport' | 'browser' | 'status' | 'redirectsTo'>;

export interface MatchCall {
  name?: string;
  options: MatchOptions;
  negated: boolean;
}
