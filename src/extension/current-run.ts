// What registered plugins can ask about the run that is calling them.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { ResolvedConfig } from '../config/types.js';
import { processWide } from '../process-wide.js';
import type { HandledRoute } from './handled-route.js';

export interface CurrentRun {
  config: ResolvedConfig;
  routes: HandledRoute[];
}

const state = processWide('current-run', () => ({
  // Two projects of one Vitest run have a config each.
  scope: new AsyncLocalStorage<CurrentRun>(),
  latest: undefined as CurrentRun | undefined,
}));

export function withCurrentRun<T>(run: CurrentRun, work: () => T): T {
  state.latest = run;
  return state.scope.run(run, work);
}

export function currentRun(): CurrentRun | undefined {
  return state.scope.getStore() ?? state.latest;
}

export function getHandledRoutes(): Promise<HandledRoute[]> {
  return Promise.resolve([...(currentRun()?.routes ?? [])]);
}

function view(): ResolvedConfig {
  const config = currentRun()?.config;
  return {
    homeFolder: process.cwd(),
    routes: {},
    distFolder: config?.serve?.dir,
    ...config,
  } as ResolvedConfig;
}

/** A live, read-only view of the config. */
export const scullyConfig: Readonly<ResolvedConfig> = new Proxy({} as ResolvedConfig, {
  get: (_, key) => Reflect.get(view(), key) as unknown,
  has: (_, key) => key in view(),
  ownKeys: () => Reflect.ownKeys(view()),
  getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(view(), key),
});
