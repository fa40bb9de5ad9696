// The built-in routers and their configs, under Scully's names.
import type { HandledRoute, OwnRouterConfig } from '../model/route.js';

export enum RouteTypes {
  json = 'json',
  contentFolder = 'contentFolder',
  default = 'default',
}

/** Each parameter has `{ url, property?, headers?, resultsHandler?, keepSlashes? }`. */
export interface RouteTypeJson extends OwnRouterConfig {
  type: 'json';
}

/** The parameter has `{ folder }`. */
export interface RouteTypeContentFolder extends OwnRouterConfig {
  type: 'contentFolder';
}

export interface ContentTextRoute extends HandledRoute {
  content?: string | ((route: HandledRoute) => string | Promise<string>);
}

/** What a route's `data` usually holds. */
export interface RouteData {
  title?: string;
  author?: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- front matter, which existing plugins read untyped
  [key: string]: any;
}
