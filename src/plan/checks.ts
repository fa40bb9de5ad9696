import type { Check, CheckIdentity, FailedRoute, RouteCheck } from '../check/check.js';
import { baselineName, type BaselineKey } from '../baselines/names.js';
import type { ResolvedConfig } from '../config/types.js';
import { redact } from '../messages/secrets.js';
import { oneLine } from '../messages/wording.js';
import type { Route } from '../model/route.js';
import { namedStates, type State } from '../model/states.js';
import {
  modesOf,
  traitsOf,
  viewportKey,
  viewportsOf,
  type BrowserName,
  type FullViewport,
  type Screen,
} from '../model/viewport.js';

export function identify(
  config: ResolvedConfig,
  route: Route,
  screen: Screen,
  key: BaselineKey,
  traits: string[] = [],
): CheckIdentity {
  const id = baselineName(key);
  return {
    id,
    test: id,
    key,
    route,
    screen,
    title: key.viewport
      ? [`${screen.viewport.width}px`, ...labelOf(screen.viewport), ...traits, screen.browser].join(' ')
      : 'image',
    threshold: route.threshold ?? config.threshold,
    masks: [...config.ignore, ...(route.ignore ?? [])],
  };
}

const labelOf = (viewport: FullViewport): string[] => (viewport.name ? [viewport.name] : modesOf(viewport));

export function keyFor(route: Route, { viewport, browser }: Screen, name?: string): BaselineKey {
  return {
    kind: name === undefined ? 'route' : 'name',
    subject: name ?? route.path,
    viewport: viewportKey(viewport),
    browser,
  };
}

/** A route at each of its viewports in each browser. One that failed in discovery is a single failing test. */
export function checksOf(
  route: Route,
  config: ResolvedConfig,
  name?: string,
  browsers: BrowserName[] = config.browsers,
): (RouteCheck | FailedRoute)[] {
  const viewports = viewportsOf(route.viewport, config.viewports);
  const checks = viewports.flatMap((viewport) =>
    browsers.map((browser) => {
      // A title tells more than the width only where it must.
      const isAmbiguous = viewports.some(
        (other) =>
          other !== viewport &&
          other.width === viewport.width &&
          labelOf(other).join() === labelOf(viewport).join(),
      );
      return identify(
        config,
        route,
        { viewport, browser },
        keyFor(route, { viewport, browser }, name),
        isAmbiguous ? [...(viewport.name ? modesOf(viewport) : []), ...traitsOf(viewport)] : [],
      );
    }),
  );
  const { error } = route;
  if (error)
    return checks.slice(0, 1).map((only) => ({ ...only, kind: 'failed', title: 'discovery', error }));
  return checks.map((check) => ({ ...check, kind: 'route' }));
}

export function inState(check: RouteCheck, state: State): RouteCheck {
  const key = { ...check.key, state: { name: state.name, kind: state.kind } };
  const id = baselineName(key);
  return { ...check, id, test: id, key, state, title: `${check.title}, ${oneLine(redact(state.name))}` };
}

/** A route's checks again, in each of the config's states and its own. */
export function stateChecksOf(checks: Check[], config: ResolvedConfig): RouteCheck[] {
  const plain = checks.filter((check) => check.kind === 'route');
  const states = new Map<string, State>();
  for (const [kind, given] of [
    ['shared', config.states],
    ['own', plain[0]?.route.states],
  ] as const) {
    for (const [name, steps] of namedStates(given)) {
      if (Array.isArray(steps)) states.set(name, { name, kind, steps });
      else states.delete(name);
    }
  }
  return [...states.values()].flatMap((state) => plain.map((check) => inState(check, state)));
}

/** Makes the function that names a route's suite of tests. Routes that differ only in a secret are numbered. */
export function suiteNamer(checks: Check[]): (check: Check) => string {
  const names = new Map<string, string>();
  const uses = new Map<string, number>();
  for (const path of new Set(checks.map(({ route }) => route.path))) {
    const name = oneLine(redact(path));
    uses.set(name, (uses.get(name) ?? 0) + 1);
    names.set(path, uses.get(name) === 1 ? name : `${name} (${uses.get(name)})`);
  }
  return ({ route }) => names.get(route.path) ?? route.path;
}
