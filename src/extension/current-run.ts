// What registered plugins can ask about the run that is calling them.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { ScullyKeys } from '../config/scully-keys.js';
import type { ResolvedConfig } from '../config/types.js';
import type { HandledRoute, RouterConfig } from '../model/route.js';
import { processWide } from '../system/process-wide.js';

export interface CurrentRun {
  config: ResolvedConfig;
  routes: HandledRoute[];
}

const state = processWide('current-run', () => ({
  // Two projects of one Vitest run have a config each.
  scope: new AsyncLocalStorage<CurrentRun>(),
  latest: undefined as CurrentRun | undefined,
  waiting: [] as ((routes: HandledRoute[]) => void)[],
}));

export function withCurrentRun<T>(run: CurrentRun, work: () => T): T {
  state.latest = run;
  return state.scope.run(run, work);
}

export function currentRun(): CurrentRun | undefined {
  return state.scope.getStore() ?? state.latest;
}

/** Whether content and routers are to give what Scully gives, where that differs from the default. */
export function followsScully(): boolean {
  return currentRun()?.config.compat === 'scully';
}

export function announceRoutes(routes: HandledRoute[]): void {
  for (const resolve of state.waiting.splice(0)) resolve([...routes]);
}

/** The routes that are known so far. Called before any run, as when a plugin is imported, it waits for the first discovery. */
export function getHandledRoutes(): Promise<HandledRoute[]> {
  const run = currentRun();
  return run ? Promise.resolve([...run.routes]) : new Promise((resolve) => state.waiting.push(resolve));
}

type ConfigView = ResolvedConfig & ScullyKeys & { routes: Record<string, RouterConfig> };

function view(): ConfigView {
  const config = currentRun()?.config;
  return {
    homeFolder: process.cwd(),
    routes: {},
    distFolder: config?.serve?.dir,
    ...config,
  } as ConfigView;
}

/** A live, read-only view of the config. */
export const scullyConfig: Readonly<ConfigView> = new Proxy({} as ConfigView, {
  get: (_, key) => Reflect.get(view(), key) as unknown,
  has: (_, key) => key in view(),
  ownKeys: () => Reflect.ownKeys(view()),
  getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(view(), key),
});
