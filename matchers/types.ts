import type {} from 'expect';
import type {} from 'vitest';
import type { MatchOptions, RenderRouteOptions } from '../src/owner/spec-calls.js';

export interface RouteproofMatchers {
  /**
   * Compares a path, a route, a Page, a Locator or PNG bytes with its baseline.
   * A path or a route is checked at all its viewports.
   */
  toMatchBaseline(name?: string, options?: MatchOptions): Promise<void>;
  toMatchBaseline(options: MatchOptions): Promise<void>;
  /**
   * Passes when a path or a route answers 2xx, stays on that route, shows something, throws no uncaught error
   * and loses no script or stylesheet of its own. A Page is first sent to `path`.
   */
  toRenderRoute(path?: string, options?: RenderRouteOptions): Promise<void>;
  toRenderRoute(options: RenderRouteOptions): Promise<void>;
}

export interface MatcherContext {
  isNot?: boolean;
}

export interface MatcherResult {
  pass: boolean;
  message(): string;
}

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- the runners' interfaces must be repeated as they are declared */
declare global {
  namespace jest {
    interface Matchers<R, T = {}> extends RouteproofMatchers {}
  }
}

// The standalone `expect`, and the one from `@jest/globals`.
declare module 'expect' {
  interface Matchers<R, T> extends RouteproofMatchers {}
}

// With no type parameters, this fits the interface of every Vitest version.
declare module 'vitest' {
  interface Matchers extends RouteproofMatchers {}
}
