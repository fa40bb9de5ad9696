import { existsSync } from 'node:fs';
import type { ResolvedConfig } from '../config/types.js';
import { RouteproofError } from '../messages/errors.js';
import { ROUTEPROOF } from '../messages/own-command.js';
import type { PlainRequest, PlainResponse } from '../model/http.js';
import { probe } from './probe.js';
import { runBuild } from './run-build.js';
import { requireFolder, serveFolder, type RunningSite } from './serve-folder.js';
import { newerSource } from './stale-build.js';
import { startCommand, type StartedCommand } from './start-command.js';

/** Nothing listens at `baseUrl`. */
export class NoAnswerError extends RouteproofError {}

/** The site under test, however it is reached. It outlives the runs of a watch session. */
export class Site {
  #folder?: RunningSite & { key: string };
  #command?: StartedCommand;
  #hasBuilt = false;
  #laterDateOfBuild?: string;

  /** The config with `baseUrl` filled in. A folder's server starts here, since that decides its address. */
  async locate(config: ResolvedConfig): Promise<ResolvedConfig> {
    if (!config.serve) return { ...config, baseUrl: config.baseUrl ?? config.webServer?.url };
    const key = JSON.stringify(config.serve);
    if (this.#folder?.key !== key) {
      await this.#folder?.close();
      this.#folder = { ...(await serveFolder(config.serve)), key };
    }
    return { ...config, baseUrl: this.#folder.baseUrl };
  }

  /**
   * Runs `serve.build` if the folder is missing or older than its sources. That is a guess, so
   * with `isForTests` the first call always builds.
   */
  async build(config: ResolvedConfig, isForTests: boolean): Promise<void> {
    const { serve, homeFolder, pin } = config;
    if (!serve?.build) return;
    if (!(isForTests && !this.#hasBuilt) && existsSync(serve.dir) && !(await newerSource(config))) return;
    this.#hasBuilt = false;
    this.#laterDateOfBuild = await runBuild(serve.build, homeFolder, pin);
    this.#hasBuilt = true;
  }

  /** Starts the command if there is one, and makes sure that there is something to test. */
  async ready({
    serve,
    webServer,
    baseUrl,
    timeout,
    connect,
    launchOptions,
    pin,
  }: ResolvedConfig): Promise<void> {
    if (serve) return requireFolder(serve);
    if (webServer) {
      if (this.#command && !this.#command.death()) return;
      await this.#command?.close();
      this.#command = await startCommand(webServer, pin);
      return this.#command?.ready;
    }
    // The browser may reach hosts that this process cannot.
    if (
      !baseUrl ||
      connect ||
      launchOptions?.proxy ||
      launchOptions?.args?.some((arg) => /proxy|resolver/.test(arg))
    )
      return;
    const answer = await probe(baseUrl, timeout);
    if (typeof answer === 'string') {
      throw new NoAnswerError(`The site at ${baseUrl} does not answer (${answer}).`, {
        remedy: 'Start it, correct baseUrl, or let Routeproof start it with webServer.',
      });
    }
  }

  /** What a served folder answers to a request for it. */
  answer(request: PlainRequest): PlainResponse | undefined {
    return this.#folder?.answer(request);
  }

  /** Why pages stopped loading, if it is because the command has ended. */
  death(): string | undefined {
    return this.#command?.death();
  }

  /** The ports on which the command's processes listen now. */
  ports(): number[] {
    return this.#command?.ports() ?? [];
  }

  /** Why the pinned server or build may hold content back. */
  warning(): string | undefined {
    const date = this.#laterDateOfBuild ?? this.#command?.laterDate();
    return (
      date &&
      `The site's server or build compares the time with a date after "pin.clock" (${date}), so what is due by then may be missing. Move "pin.clock" past it.`
    );
  }

  async close(): Promise<void> {
    await Promise.all([this.#folder?.close(), this.#command?.close()]);
    this.#folder = this.#command = undefined;
  }
}

export function requireBaseUrl({ baseUrl, homeFolder }: ResolvedConfig): string {
  if (baseUrl) return baseUrl;
  throw new RouteproofError(
    `No site to test: set serve, baseUrl or webServer in a routeproof.config.ts in ${homeFolder}.`,
    { remedy: `"${ROUTEPROOF} init" writes one.` },
  );
}
