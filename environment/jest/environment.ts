import type { EnvironmentContext, JestEnvironment, JestEnvironmentConfig } from '@jest/environment';
import type { Circus } from '@jest/types';
import type { Bridge } from './bridge.js';
import { fromJest } from './jest-packages.js';

type Environment = new (config: JestEnvironmentConfig, context: EnvironmentContext) => JestEnvironment;

const NodeEnvironment = fromJest<{ TestEnvironment: Environment }>('jest-environment-node').TestEnvironment;

/** Node's environment, with a client that lives outside the sandbox, where Playwright can run. */
class RouteproofEnvironment extends NodeEnvironment {
  readonly #file: string;
  #bridge?: Bridge;

  constructor(config: JestEnvironmentConfig, context: EnvironmentContext) {
    super(config, context);
    this.#file = context.testPath;
  }

  override async setup(): Promise<void> {
    await super.setup();
    this.#bridge = new (await import('./bridge.js')).Bridge(this.#file);
    await this.#bridge.enter(this.global);
  }

  override handleTestEvent = async (event: Circus.Event, state: Circus.State): Promise<void> =>
    this.#bridge?.onEvent(event, state);

  override async teardown(): Promise<void> {
    await this.#bridge?.leave();
    await super.teardown();
  }
}

export default RouteproofEnvironment as Environment;
