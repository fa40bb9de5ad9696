import type { HOOKS, Plugin, PluginContext, Stage } from '../config/types.js';
import { asError, messageOf, RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';

type Hook = (typeof HOOKS)[number];
type ChainedHook = Exclude<Hook, 'setup' | 'inspectPage' | 'onError' | 'teardown'>;

const STAGES: Record<ChainedHook, Stage> = {
  beforeDiscover: 'discover',
  afterDiscover: 'discover',
  beforeRender: 'render',
  afterRender: 'render',
  afterCompare: 'compare',
  afterRun: 'report',
};

/** Calls the hooks of the lifecycle plugins, in order and by their error rules. */
export class Lifecycle {
  readonly #active: Plugin[] = [];
  readonly #answers = new WeakMap<Error, boolean>();

  async setup(plugins: Plugin[], context: PluginContext): Promise<void> {
    for (const plugin of plugins) {
      try {
        await plugin.setup?.(context);
      } catch (error) {
        throw hookError(plugin, 'setup', error);
      }
      this.#active.push(plugin);
    }
  }

  has(hook: Hook): boolean {
    return this.#active.some((plugin) => plugin[hook]);
  }

  having(hook: Hook): Plugin[] {
    return this.#active.filter((plugin) => plugin[hook]);
  }

  /**
   * Hands `value` from plugin to plugin. `accept` checks what each returns, so that a bad return
   * is blamed on its author.
   */
  async chain<Value>(
    hook: ChainedHook,
    value: Value,
    call: (plugin: Plugin, value: Value) => unknown,
    accept: (returned: unknown, previous: Value) => Value | Promise<Value>,
  ): Promise<Value> {
    let current = value;
    for (const plugin of this.having(hook)) {
      try {
        // A hook may also have changed its argument in place.
        current = await accept((await call(plugin, current)) ?? current, current);
      } catch (thrown) {
        const error = hookError(plugin, hook, thrown);
        if (!(await this.suppresses(error, STAGES[hook]))) throw error;
        logger.warn(`${error.message} (suppressed by onError)`);
      }
    }
    return current;
  }

  /** Offers an error to `onError`, once however often it is passed in. */
  async suppresses(thrown: unknown, stage: Stage): Promise<boolean> {
    const error = asError(thrown);
    if (!this.#answers.has(error)) this.#answers.set(error, await this.#ask(error, stage));
    return this.#answers.get(error) === true;
  }

  async #ask(error: Error, stage: Stage): Promise<boolean> {
    for (const plugin of this.#active) {
      try {
        if ((await plugin.onError?.(error, stage)) === true) return true;
      } catch (thrown) {
        logger.error(hookError(plugin, 'onError', thrown).message);
      }
    }
    return false;
  }

  async teardown(): Promise<void> {
    for (const plugin of this.#active.splice(0).reverse()) {
      try {
        await plugin.teardown?.();
      } catch (error) {
        logger.error(hookError(plugin, 'teardown', error).message);
      }
    }
  }
}

function hookError(plugin: Plugin, hook: Hook, thrown: unknown): Error {
  logger.debug(thrown);
  return new RouteproofError(`Plugin "${plugin.name}" failed in ${hook}: ${messageOf(thrown)}`);
}
