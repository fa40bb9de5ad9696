// Chooses, for `states: 'auto'`, the pages on which each kind of control is checked.
import type { Check, RouteCheck } from '../check/check.js';
import type { InventoryItem, ReferenceSource } from '../references/source.js';
import pLimit from 'p-limit';
import { Replay } from '../reuse/replay.js';
import type { ReuseCache } from '../reuse/reuse-cache.js';
import { nameControls } from '../capture/attempt/name-controls.js';
import type { Capture } from '../capture/capture.js';
import type { ResolvedConfig } from '../config/types.js';
import { redact } from '../messages/secrets.js';
import { count, listSome } from '../messages/wording.js';
import type { Answer } from '../model/http.js';
import { isAuto, type Control, type State } from '../model/states.js';
import { viewportKey } from '../model/viewport.js';
import { withoutOrigin } from '../reuse/run-conditions.js';
import type { RoutePages } from '../capture/route-pages.js';
import { inState } from './checks.js';
import { evenlySpaced, readPage } from '../capture/visit-page.js';

const MAX_PAGES = 200;
/** A list of questions has many that open alike. */
const MAX_OF_A_KIND = 8;
const MAX_OPENED = 60;

export interface AutoStateTools {
  config: ResolvedConfig;
  capture: Capture;
  pages: RoutePages;
  cache: ReuseCache;
  /** Missing if nothing may be reused. */
  conditions?: string;
  answer: Answer;
  references: Pick<ReferenceSource, 'label' | 'liveSite'>;
}

type ControlReader = (check: RouteCheck) => Promise<Control[]>;
/** A route's checks, from the widest screen to the narrowest. */
type Screens = [RouteCheck, ...RouteCheck[]];

const stateOf = (name: string): State => ({
  name,
  kind: 'auto',
  look: name === 'auto hover' ? 'hover' : name === 'auto focus' ? 'focus' : undefined,
});

/** The same control on another page has the same kind and name. */
const idOf = ({ kind, opens }: Control): string => `${opens}\n${kind}`;

/** `plain` are the route tests. The states that have baselines stay, so that a new page moves none elsewhere. */
export async function autoChecks(
  tools: AutoStateTools,
  plain: Check[],
  stored: InventoryItem[],
): Promise<{ checks: RouteCheck[]; warnings: string[] }> {
  const wanted = plain
    .filter((check) => check.kind === 'route')
    .filter(
      ({ route, state, screen }) =>
        !state && !screen.viewport.media && (isAuto(route.states) ?? isAuto(tools.config.states)),
    );
  const eligible = wanted.filter(({ screen }) => screen.browser === 'chromium');
  const byRoute = new Map<string, RouteCheck[]>();
  for (const check of eligible.toSorted((a, b) => b.screen.viewport.width - a.screen.viewport.width))
    byRoute.set(check.route.path, [...(byRoute.get(check.route.path) ?? []), check]);
  const routes = [...byRoute.keys()].sort().map((path) => byRoute.get(path) as Screens);
  const warnings = [
    routes.length > MAX_PAGES &&
      `Automatic states are looked for on ${MAX_PAGES} of the ${count(routes.length, 'route')}.`,
    wanted.length > 0 &&
      eligible.length === 0 &&
      'Automatic states need Chromium among "browsers", so none is checked.',
  ];

  const chosen = new Map<string, RouteCheck>();
  const choose = (check: RouteCheck, name: string): void => {
    const made = inState(check, stateOf(name));
    chosen.set(made.id, made);
  };
  for (const { path, state, viewport } of stored.filter((one) => one.state?.kind === 'auto')) {
    const check = byRoute.get(path)?.find(({ screen }) => viewportKey(screen.viewport) === viewport);
    if (check && state) choose(check, state.name);
  }

  const controlsOf = once(controlReader(tools));
  const unread = new Set<string>();
  const { liveSite: base, label } = tools.references;
  if (base) {
    const controlsOnBase: ControlReader = ({ route, screen }) =>
      base.controlsOf(route, screen).catch(() => {
        unread.add(route.path);
        return [];
      });
    const lost = await lostStates(
      evenlySpaced(routes, MAX_PAGES),
      controlsOf,
      controlsOnBase,
      tools.config.concurrency,
    );
    for (const { check, name } of lost) choose(check, name);
  }
  if (unread.size > 0)
    warnings.push(
      `The controls of ${listSome([...unread].sort())} could not be read on ${label}, so a state that is lost there is not noticed.`,
    );

  const looked = await pLimit(tools.config.concurrency).map(
    evenlySpaced(routes, MAX_PAGES),
    async (checks) => ({ checks, controls: await controlsOf(checks[0]) }),
  );
  const kindsOf = (controls: Control[]): string[] =>
    controls.filter(({ isShown }) => isShown).map(({ kind }) => kind);
  for (const look of ['auto hover', 'auto focus']) {
    const pages = looked.filter(({ checks }) => look === 'auto focus' || !checks[0].screen.viewport.hasTouch);
    const had = pages.filter(({ checks }) => chosen.has(inState(checks[0], stateOf(look)).id));
    const covered = new Set(had.flatMap(({ controls }) => kindsOf(controls)));
    for (;;) {
      const newKinds = pages.map(
        ({ controls }) => new Set(kindsOf(controls).filter((kind) => !covered.has(kind))).size,
      );
      const best = Math.max(0, ...newKinds) > 0 && pages[newKinds.indexOf(Math.max(...newKinds))];
      if (!best) break;
      choose(best.checks[0], look);
      for (const kind of kindsOf(best.controls)) covered.add(kind);
    }
  }

  const opened = new Map<string, string>();
  const reachedLimits = new Set<string>();
  const openAll = (check: RouteCheck, controls: Control[], onlyStored = false): void => {
    for (const control of controls.filter((one) => one.opens && one.isShown && !opened.has(idOf(one)))) {
      const name = redact(control.opens ?? '');
      const isStored = [...chosen.values()].some(
        ({ route, state }) => route === check.route && state?.name === name,
      );
      if (onlyStored && !isStored) continue;
      const isFull =
        opened.size >= MAX_OPENED ||
        [...opened.values()].filter((kind) => kind === control.kind).length >= MAX_OF_A_KIND;
      if (isFull && !isStored)
        reachedLimits.add(
          opened.size >= MAX_OPENED
            ? `${MAX_OPENED} opened controls`
            : `${MAX_OF_A_KIND} opened controls of one kind`,
        );
      else opened.set(idOf(control), control.kind);
      if (!isFull && !isStored) choose(check, name);
    }
  };
  const asShown = (controls: Control[]): Control[] =>
    controls.map((control) => ({ ...control, isShown: true }));
  for (const { checks, controls } of looked) openAll(checks[0], asShown(controls), true);
  for (const { checks, controls } of looked) openAll(checks[0], controls);
  // What a wide screen hides, such as a menu button, is looked for once on the narrowest.
  const tried = new Set<string>();
  for (const { checks, controls } of looked) {
    const hidden = controls.filter(
      (one) => one.opens && !opened.has(idOf(one)) && !one.isShown && !tried.has(idOf(one)),
    );
    const narrowest = checks.at(-1);
    if (hidden.length === 0 || !narrowest || narrowest === checks[0]) continue;
    for (const control of hidden) tried.add(idOf(control));
    const own = await controlsOf(narrowest);
    openAll(
      narrowest,
      own.flatMap((control) => {
        const wide = hidden.find(({ opens }) => opens === control.opens);
        return wide ? { ...wide, isShown: control.isShown } : [];
      }),
    );
  }
  for (const limit of reachedLimits) warnings.push(`Automatic states stopped at the limit of ${limit}.`);
  return {
    checks: [...chosen.values()].sort((a, b) => (a.id < b.id ? -1 : 1)),
    warnings: warnings.filter((warning) => warning !== false),
  };
}

/**
 * The states of the controls that a page shows on the base, and not on the site. A control that many pages have lost
 * is given once. Where such a control opens nothing, the page's hover and focus are to be compared.
 */
async function lostStates(
  routes: Screens[],
  onSite: ControlReader,
  onBase: ControlReader,
  concurrency: number,
): Promise<{ check: RouteCheck; name: string }[]> {
  const lostOn = async (
    check: RouteCheck,
    had: Control[],
  ): Promise<{ check: RouteCheck; control: Control }[]> => {
    const shown = (await onSite(check)).filter(({ isShown }) => isShown);
    const isKept = ({ opens, kind }: Control): boolean =>
      shown.some((one) => (opens ? one.opens === opens : one.kind === kind));
    return had
      .filter((control) => control.isShown && !isKept(control))
      .map((control) => ({ check, control }));
  };
  const found = await pLimit(concurrency).map(routes, async ([widest, ...others]) => {
    const had = await onBase(widest);
    const lost = await lostOn(widest, had);
    // What a wide screen hides, such as a menu button, shows on the narrowest.
    const narrowest = others.at(-1);
    if (!narrowest || !had.some(({ opens, isShown }) => opens && !isShown)) return lost;
    return [...lost, ...(await lostOn(narrowest, await onBase(narrowest)))];
  });
  const firstOfEach = new Map(
    found
      .flat()
      .toReversed()
      .map((lost) => [idOf(lost.control), lost]),
  );
  return [...firstOfEach.values()].flatMap(({ check, control: { opens } }) => {
    const looks = check.screen.viewport.hasTouch ? ['auto focus'] : ['auto hover', 'auto focus'];
    return (opens ? [redact(opens)] : looks).map((name) => ({ check, name }));
  });
}

function once(read: ControlReader): ControlReader {
  const known = new Map<RouteCheck, Promise<Control[]>>();
  return (check) => {
    const controls = known.get(check) ?? read(check);
    known.set(check, controls);
    return controls;
  };
}

/** A page's controls are remembered with what it loaded, as a pass is. If a page does not load, its own test tells why. */
function controlReader({ capture, pages, cache, conditions, answer }: AutoStateTools): ControlReader {
  const replay = new Replay(capture.settings, answer);
  const read = async ({ id, route, screen }: RouteCheck): Promise<Control[]> => {
    const plan = await pages.planFor(route);
    const key = conditions && withoutOrigin(JSON.stringify([conditions, plan]), capture.settings);
    const earlier = key ? await cache.read(`controls ${id}`, key) : undefined;
    if (earlier?.controls && (await replay.isUnchanged(earlier.dependencies))) return earlier.controls;
    const { value, dependencies } = await readPage(capture, screen, plan, 'controls', Boolean(key));
    const controls = nameControls(value);
    if (key && dependencies)
      await cache.write(`controls ${id}`, key, { dependencies, controls, warnings: [], consoleErrors: [] });
    return controls;
  };
  return (check) => read(check).catch(() => []);
}
