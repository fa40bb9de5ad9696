// What it means for a check when the base's page cannot be captured.
import type { Check } from '../../check/check.js';
import { mainScreen } from '../../config/main-screen.js';
import type { ResolvedConfig } from '../../config/types.js';
import type { SiteUnderTest } from '../source.js';
import { MixedSidesError } from '../../base/journal-file.js';
import { StepError } from '../../capture/attempt/enter-state.js';
import { ArrivalError, EmptyPageError } from '../../capture/attempt/render-check.js';
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { publicHeaders } from '../../config/resolve.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { pathOf, splitPath } from '../../model/route-path.js';
import type { Screen } from '../../model/viewport.js';
import { probe } from '../../site/probe.js';
import type { BaseSite } from './base-site.js';

/** With these statuses a server keeps its page back, which tells nothing of the page. */
const WITHHELD = [401, 403, 407, 408, 429, 502, 503, 504];
/** How many of its routes are tried before a base is taken to show none. */
const TRIED_ROUTES = 8;
const NOWHERE = 'routeproof-no-such-page';

export type Diagnosis =
  { kind: 'absent' } | { kind: 'broken'; cause: string } | { kind: 'redirects'; to: string };

/** Nothing is known of the base's page, so the site's can neither pass nor be accepted. */
export class NotComparedError extends RouteproofError {}

export function notCompared({ label }: BaseSite, thrown: unknown): Error {
  return new NotComparedError(
    `The page could not be captured on the base ${label}, so nothing was compared. There: ${messageOf(thrown)}`,
  );
}

/** Whether the base has given its whole answer, and that is no page. After a timeout or a crash, the page is unknown. */
function isKnownFault(thrown: unknown): boolean {
  if (thrown instanceof EmptyPageError) return thrown.hasAllAnswers;
  return thrown instanceof ArrivalError || (thrown instanceof StepError && thrown.findsNothing);
}

/** The site's sources found the route by themselves, and the base's did not. */
export function seemsAdded(base: BaseSite, { route }: Check): boolean {
  const isListed = /^(|config|extraRoutes|plugin)$/.test(route.discoveredVia ?? '');
  return !isListed && route.path !== '/' && !base.routeAt(route.path);
}

/** Tells what an error of the base's page means. Throws unless the page is known to be absent, broken or a redirect. */
export async function diagnose(
  site: SiteUnderTest,
  base: BaseSite,
  check: Check,
  thrown: unknown,
): Promise<Diagnosis> {
  if (thrown instanceof MixedSidesError) throw thrown;
  const { label, config, server } = base;
  const cause = messageOf(thrown);
  const { status = 0, endedAt } = thrown instanceof ArrivalError ? thrown : {};
  const unreachable =
    status === 0 && !endedAt && !config.serve && (await probe(config.baseUrl ?? '', config.timeout));
  if (server.death() || typeof unreachable === 'string')
    throw new RouteproofError(`The base ${label} no longer answers. ${server.death() ?? cause}`);
  if (WITHHELD.includes(status)) {
    const remedy =
      status < 408 ? 'Give it against.headers or against.auth.' : 'Run the tests again when it is well.';
    throw new RouteproofError(`The base ${label} answered with status ${status}, so nothing was compared.`, {
      remedy,
    });
  }

  if (!isKnownFault(thrown)) throw notCompared(base, thrown);

  const isMissing = status === 404 || status === 410;
  // A redirect fails by itself, and can be accepted.
  if (!endedAt || seemsAdded(base, check)) await requireSomePage(site, base, `${check.route.path}: ${cause}`);
  if (isMissing) return { kind: 'absent' };
  if (!endedAt)
    return seemsAdded(base, check) && base.kind !== 'url' ? { kind: 'absent' } : { kind: 'broken', cause };
  // Apps send what they do not know to their home or their error page. A login sends there too.
  const to = (pathOf(endedAt, config.baseUrl ?? endedAt) ?? endedAt).replace(/\?.*/, '');
  const isCatchAll =
    /^\/(#\/?)?$|404|not-?found/i.test(to) && !lacksSecrets(site, base) && base.knowsAllRoutes;
  return isCatchAll && seemsAdded(base, check) ? { kind: 'absent' } : { kind: 'redirects', to };
}

function lacksSecrets({ config }: SiteUnderTest, base: BaseSite): boolean {
  const hasSecrets = ({ auth, headers = {} }: ResolvedConfig): boolean =>
    auth !== undefined || Object.keys(publicHeaders(headers)).length < Object.keys(headers).length;
  return hasSecrets(config) && !hasSecrets(base.config);
}

const showsPages = new WeakMap<BaseSite, Promise<boolean>>();

async function requireSomePage(site: SiteUnderTest, base: BaseSite, example: string): Promise<void> {
  const routes = [...new Map([...base.routes, ...site.routes].map((route) => [route.path, route])).values()];
  const search = async (): Promise<boolean> => {
    for (const { path } of routes.slice(0, TRIED_ROUTES))
      if (await attemptOn(site, base, path, mainScreen(site.config))) return true;
    return false;
  };
  if (!showsPages.has(base)) showsPages.set(base, search());
  if (await showsPages.get(base)) return;
  throw new RouteproofError(
    `The base ${base.label} shows none of the site's pages, so nothing was compared. Check that it is the same site, built and whole, or name another with ROUTEPROOF_AGAINST. ${example}`,
  );
}

/** Whether the base shows at a route just what it shows where there is none, as a single-page app does. */
export async function showsNoSuchPage(
  site: SiteUnderTest,
  base: BaseSite,
  check: Check,
  attempt: Attempt,
): Promise<boolean> {
  const [, parent = '', name = ''] = /^(.*\/)([^/]+)\/?$/.exec(splitPath(check.route.path).pathname) ?? [];
  const nowhere = name && (await attemptOn(site, base, parent + NOWHERE, check.screen, check, attempt));
  if (!nowhere) return false;
  const textOf = ({ offScreen }: Attempt): string =>
    offScreen?.contents?.map(({ text }) => text).join('\n') ?? '';
  return (
    nowhere.png.equals(attempt.png) ||
    (textOf(nowhere).includes(NOWHERE) && textOf(nowhere).replaceAll(NOWHERE, name) === textOf(attempt))
  );
}

async function attemptOn(
  site: SiteUnderTest,
  base: BaseSite,
  path: string,
  screen: Screen,
  check?: Check,
  like?: Attempt,
): Promise<Attempt | undefined> {
  try {
    const load = await base.loadFor(site.routeFor(path), screen);
    const options = {
      masks: check?.masks ?? [],
      maskSizes: like?.maskSizes,
      offScreen: check && {},
    };
    return load && (await base.attempt(screen, load, options, base));
  } catch {
    return undefined;
  }
}
