import { routeOptionsIn } from '../config/router-config.js';
import type { HandledRoute, Route } from '../model/route.js';

export function toHandledRoute({ path, data, rendering }: Route): HandledRoute {
  return { type: 'default', ...rendering, route: path, ...(data && { data }) };
}

/** The route that a plugin's `HandledRoute` stands for, with the options of `original` or of its pattern. */
export function fromHandledRoute(
  { route, data, error, ...rendering }: HandledRoute,
  original?: Route,
): Route {
  const title: unknown = data?.title ?? rendering.title;
  return {
    ...(typeof title === 'string' && { label: title }),
    ...routeOptionsIn(rendering.config ?? {}),
    ...original,
    path: route,
    ...(data && { data }),
    ...(error && { error }),
    rendering,
  };
}
