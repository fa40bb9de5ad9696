import { baselineName, type BaselineKey } from '../../baselines/names.js';
import type { Attempt, AttemptOptions } from '../../capture/attempt/capture-route.js';
import type { ResolvedConfig } from '../../config/types.js';
import { redact } from '../../messages/secrets.js';
import { oneLine } from '../../messages/wording.js';
import type { Mask, Route } from '../../model/route.js';
import { namedStates, type State } from '../../model/states.js';
import {
  modesOf,
  traitsOf,
  viewportKey,
  viewportsOf,
  type BrowserName,
  type FullViewport,
  type Screen,
} from '../../model/viewport.js';

/** Takes a picture. A retake is made in a fresh context where the subject allows it. */
export type Taker = (options: Partial<AttemptOptions>, isRetake: boolean) => Promise<Attempt>;

/** An expected picture that a route test made, and that no route test asks for now. */
export interface Unclaimed {
  /** Its id as a check's, and its name in the source. */
  id: string;
  file: string;
  hash: string;
  path: string;
  /** The source that had found the route, if that is known. */
  via?: string;
  viewport?: string;
  state?: BaselineKey['state'];
}

/** One picture that is to be compared with the expected one. */
export interface Check {
  id: string;
  key: BaselineKey;
  route: Route;
  screen: Screen;
  state?: State;
  /** The name of its test, such as `375px chromium`. */
  title: string;
  threshold: number;
  masks: Mask[];
  /** Tells a retry of one test from another test that uses the same baseline. */
  test: string;
  /** The spec file, unless it is a route test. */
  spec?: string;
  /** Under `.not`, nothing is recorded or written. */
  negated?: boolean;
  /** For a page or an image of a spec's own. Routes are loaded by us. */
  take?: Taker;
  /** Set for a route that is no longer discovered: the expected pictures that it has left. */
  vanished?: Unclaimed[];
}

export function makeCheck(
  config: ResolvedConfig,
  route: Route,
  screen: Screen,
  key: BaselineKey,
  traits: string[] = [],
): Check {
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
): Check[] {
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
      return makeCheck(
        config,
        route,
        { viewport, browser },
        keyFor(route, { viewport, browser }, name),
        isAmbiguous ? [...(viewport.name ? modesOf(viewport) : []), ...traitsOf(viewport)] : [],
      );
    }),
  );
  return route.error ? checks.slice(0, 1).map((only) => ({ ...only, title: 'discovery' })) : checks;
}

export function inState(check: Check, state: State): Check {
  const key = { ...check.key, state: { name: state.name, kind: state.kind } };
  const id = baselineName(key);
  return { ...check, id, test: id, key, state, title: `${check.title}, ${oneLine(redact(state.name))}` };
}

/** A route's checks again, in each of the config's states and its own. */
export function stateChecksOf(plain: Check[], config: ResolvedConfig): Check[] {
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

/** The screen for work that needs only one, such as a crawl or `outDir`. The widest layout shows the most. */
export function mainScreen(
  config: ResolvedConfig,
  wanted?: Route['viewport'],
  browser = config.browsers[0] ?? 'chromium',
): Screen {
  return {
    viewport: viewportsOf(wanted, config.viewports).reduce((a, b) => (b.width > a.width ? b : a)),
    browser,
  };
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
