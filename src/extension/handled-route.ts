import type { Route } from '../config/types.js';

export type PluginName = string | symbol;

type RouteOptions = Pick<Route, 'label' | 'threshold' | 'ignore' | 'viewport' | 'status' | 'allowErrors'>;

/** What `routes: {'/user/:id': {...}}` says about one pattern. */
export interface RouterConfig extends RouteOptions {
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
  /** A full URL, loaded in place of `route`. */
  rawRoute?: string;
  /** Replaces `defaultPostRenderers`. */
  postRenderers?: PluginName[];
  /** A file whose content is injected. */
  templateFile?: string;
  content?: string;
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

export function toHandledRoute({ path, data, rendering }: Route): HandledRoute {
  return { type: 'default', ...rendering, route: path, ...(data && { data }) };
}

/** The route that a plugin's `HandledRoute` stands for, with the options of `original` or of its pattern. */
export function fromHandledRoute(
  { route, data, error, ...rendering }: HandledRoute,
  original?: Route,
): Route {
  const { label, threshold, ignore, viewport, status, allowErrors } = rendering.config ?? {};
  const title: unknown = data?.title ?? rendering.title;
  const options = { label: label ?? title, threshold, ignore, viewport, status, allowErrors };
  // A parameter may be named like an option (`/:status`); its config is then an object of the router's.
  const usable = Object.entries(options).filter(([key, value]) =>
    key === 'label'
      ? typeof value === 'string'
      : value !== undefined && (key !== 'status' || typeof value === 'number'),
  );
  return {
    ...Object.fromEntries(usable),
    ...original,
    path: route,
    ...(data && { data }),
    ...(error && { error }),
    rendering,
  };
}
