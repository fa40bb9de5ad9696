import type { HandledRoute, Route } from '../model/route.js';

export function toHandledRoute({ path, data, rendering }: Route): HandledRoute {
  return { type: 'default', ...rendering, route: path, ...(data && { data }) };
}

/** The route that a plugin's `HandledRoute` stands for, with the options of `original` or of its pattern. */
export function fromHandledRoute(
  { route, data, error, ...rendering }: HandledRoute,
  original?: Route,
): Route {
  const { label, threshold, ignore, viewport, states, status, allowErrors } = rendering.config ?? {};
  const title: unknown = data?.title ?? rendering.title;
  const options = { label: label ?? title, threshold, ignore, viewport, states, status, allowErrors };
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
