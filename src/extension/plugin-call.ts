import { AsyncLocalStorage } from 'node:async_hooks';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import type { HandledRoute, PluginName } from '../model/route.js';
import { withDeadline } from '../system/deadline.js';
import { processWide } from '../system/process-wide.js';
import {
  accessPluginDirectly,
  type AnyFunction,
  type PluginType,
  type RegisteredPlugin,
} from './plugin-types.js';

const CALL_LIMIT_MS = 10 * 60_000;

export type PluginTimes = Record<string, { calls: number; ms: number }>;

const state = processWide('plugin-calls', () => ({
  /** The route and pattern that the running plugin was called for. It follows each call through its awaits. */
  route: new AsyncLocalStorage<string[]>(),
  times: {} as PluginTimes,
}));

export function routesOfCall(): string[] {
  return state.route.getStore() ?? [];
}

/** Gives the totals since the last call of this. */
export function takePluginTimes(): PluginTimes {
  const { times } = state;
  state.times = {};
  return times;
}

export function nameOf(name: PluginName): string {
  return typeof name === 'symbol' ? (name.description ?? 'symbol') : String(name);
}

/** The one wrapper that every call of a registered plugin passes through. */
export function wrapPlugin(type: PluginType, name: PluginName, fn: AnyFunction): RegisteredPlugin {
  const wrapped = async (...args: unknown[]): Promise<unknown> => {
    const handled = args.find(
      (arg): arg is HandledRoute => typeof (arg as HandledRoute | undefined)?.route === 'string',
    );
    const routes =
      type === 'router'
        ? [String(args[0])]
        : handled
          ? [handled.usedConfigRoute ?? handled.route, handled.route]
          : routesOfCall();
    const start = performance.now();
    try {
      const result: unknown = state.route.run(routes, fn, ...args);
      return await withDeadline(Promise.resolve(result), CALL_LIMIT_MS, () => {
        throw new Error('timeout: it did not finish in 10 minutes');
      });
    } catch (error) {
      logger.debug(error);
      const where = routes.length > 0 ? ` on ${routes.at(-1)}` : '';
      throw new RouteproofError(`The ${type} plugin "${nameOf(name)}" failed${where}: ${messageOf(error)}`);
    } finally {
      const total = (state.times[`${type}:${nameOf(name)}`] ??= { calls: 0, ms: 0 });
      total.calls++;
      total.ms += performance.now() - start;
    }
  };
  return Object.assign(wrapped, { [accessPluginDirectly]: fn });
}
