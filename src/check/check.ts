import type { BaselineKey } from '../baselines/names.js';
import type { Attempt, AttemptOptions } from '../capture/attempt/capture-route.js';
import type { Mask, Route } from '../model/route.js';
import type { State } from '../model/states.js';
import type { Screen } from '../model/viewport.js';

export interface CaptureOptions extends Partial<AttemptOptions> {
  /** Record what the page loads, so that the attempt can be reused. */
  record?: boolean;
}

/** Makes one attempt at a screenshot. A retry gets a new browser context, unless the page is a spec's own. */
export type Capturer = (options: CaptureOptions, isRetry: boolean) => Promise<Attempt>;

/** One row of the results. */
export type Check = RouteCheck | SpecCheck | MissingRoute | FailedRoute;

export interface CheckIdentity {
  id: string;
  key: BaselineKey;
  route: Route;
  screen: Screen;
  /** The name of the test, such as `375px chromium`. */
  title: string;
  threshold: number;
  masks: Mask[];
  /** Tells the runner's retry of one test from another test that uses the same baseline. */
  test: string;
  /** The spec file. Missing for a route test. */
  spec?: string;
  /** Under `.not`, nothing is recorded or written. */
  negated?: boolean;
}

/** A route on one screen, at rest or in a state. Routeproof loads the page. */
export interface RouteCheck extends CheckIdentity {
  kind: 'route';
  state?: State;
}

/** A Page, a Locator or a PNG that a spec gave to a matcher. */
export interface SpecCheck extends CheckIdentity {
  kind: 'spec';
  capture: Capturer;
}

/** A route that has references, and that discovery no longer finds. */
export interface MissingRoute extends CheckIdentity {
  kind: 'missing';
  /** The baseline files that the route has left behind. */
  baselines: { file: string; hash: string }[];
}

/** Stands for a route source or a plugin that failed during discovery. */
export interface FailedRoute extends CheckIdentity {
  kind: 'failed';
  error: string;
}
