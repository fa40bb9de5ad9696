import type { Rect } from './rect.js';
import type { States } from './states.js';
import type { ViewportChoice } from './viewport.js';

/** A part of the page that is painted over and not compared. */
export type Mask = ({ selector: string } | { rect: Rect }) & { description?: string };

export interface Route {
  /** A path on the site, or the full URL of a page elsewhere. */
  path: string;
  label?: string;
  /** The first source that found the route. */
  discoveredVia?: string;
  /** Every source that found the route. */
  sources?: string[];
  threshold?: number;
  /** Added to the config's masks. */
  ignore?: Mask[];
  /** Replaces the config's viewports. */
  viewport?: ViewportChoice;
  /** Added to the config's. `false` leaves one of those out. */
  states?: States;
  /** The HTTP status that the route should answer with, if not 2xx. */
  status?: number;
  /** Do not report uncaught errors or lost assets. */
  allowErrors?: boolean;
  data?: Record<string, unknown>;
  /** What a router plugin said about how to render the route. */
  rendering?: Omit<HandledRoute, 'route' | 'data' | 'error'>;
  /** Why the route could not be discovered. Its test fails with this. */
  error?: string;
}

export type PluginName = string | symbol;

type RouteOptions = Pick<
  Route,
  'label' | 'threshold' | 'ignore' | 'viewport' | 'states' | 'status' | 'allowErrors'
>;

/** What `routes: {'/user/:id': {...}}` says about one pattern. */
export interface RouterConfig extends RouteOptions, SharedRouterKeys {}

/** The config of a router whose parameters or options are named like a route's, such as `label` or `status`. */
export interface OwnRouterConfig extends SharedRouterKeys {
  type: PluginName;
}

interface SharedRouterKeys {
  /** The router plugin (`default`). */
  type?: PluginName;
  postRenderers?: PluginName[];
  /** Runs before the page loads. Exactly `false` skips the route. */
  preRenderer?(route: HandledRoute): unknown;
  /** Wait for the window event `routeproof:ready` or `AngularReady`. */
  manualIdleCheck?: boolean;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each router defines its own keys, and existing ones read them untyped
  [parameter: string]: any;
}

/** A route as registered plugins see it. */
export interface HandledRoute {
  route: string;
  type?: PluginName;
  title?: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- front matter, which existing plugins read untyped
  data?: Record<string, any>;
  /** The config of the pattern that gave this route. */
  config?: RouterConfig;
  /** A full URL, loaded in place of `route`. From `routeDiscoveryDone` on, it is filled in. */
  rawRoute?: string;
  /** Replaces `defaultPostRenderers`. */
  postRenderers?: PluginName[];
  /** A file whose content is injected. */
  templateFile?: string;
  /** Text to inject, or a function of the route that gives it. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- existing plugins read it as a string, and others set a function
  content?: any;
  /** The extension of the file handler for `content` (`html`). */
  contentType?: string;
  /** Becomes `window['ScullyIO-exposed']` while rendering. */
  exposeToPage?: Record<string, unknown>;
  /** Becomes `window['ScullyIO-injected']`, also in the static output. */
  injectToPage?: Record<string, unknown>;
  /** A plugin that gives the HTML in place of loading the page. */
  renderPlugin?: PluginName;
  /** The pattern that gave this route. */
  usedConfigRoute?: string;
  /** Makes the route a failing test with this message, while the router's other routes run. */
  error?: string;
}

/** How to bring a route onto a page. It is plain data, since test workers get it too. */
export interface PagePlan {
  url: string;
  /** Shown at `url` with scripts off, in place of what the site answers. */
  html?: string;
  /** HTML to put in front of `<scully-content>`. */
  content?: string;
  globals?: Record<string, unknown>;
  awaitReady?: boolean;
}
