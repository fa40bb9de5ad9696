// For wiring by hand: `expect.extend(matchers)`.
import { toMatchBaseline } from './to-match-baseline.js';
import { toRenderRoute } from './to-render-route.js';

export type { MatchOptions, RenderRouteOptions } from '../src/owner/spec-calls.js';
export type { RouteproofMatchers } from './types.js';
export { toMatchBaseline, toRenderRoute };
export const matchers = { toMatchBaseline, toRenderRoute };
export default matchers;
