import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { findConfigFile } from '../config/find.js';
import type { Config } from '../config/types.js';
import { asError, messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import type { RunExtent } from '../references/source.js';
import { finishRun, startRun } from '../pipeline/pipeline.js';
import type { Run, RunOptions } from '../pipeline/run/run.js';
import { Session } from '../pipeline/run/session.js';
import { isInterrupted } from '../system/interrupts.js';
import { openChannel, type Remote } from './channel.js';
import { emptySelectionWarning } from './empty-selection.js';
import { Service, type WorkerService } from './service.js';

/** A socket's path may have about 100 bytes. */
const MAX_TEMP_PATH = 60;

/** Owns the session and the run in the runner's main process, and serves the test workers. Both start on first use. */
export class Owner {
  /** For each spec that has reported its end: whether all its tests passed. */
  readonly endedSpecs = new Map<string, boolean>();
  readonly specsUsingRoutes = new Set<string>();
  /** How many tests `-t` has selected, by the word of the workers. */
  selectedTests = 0;
  /** How many route tests the workers have started. */
  routeTestsBegun = 0;
  #session?: { configText: string; opening: Promise<Session> };
  #run?: Promise<Run>;
  #stopListening?: () => void;

  constructor(
    readonly homeFolder: string,
    readonly runOptions: () => RunOptions,
    readonly inline?: Config,
  ) {}

  /** Gives the address for the workers. */
  async listen(): Promise<string> {
    const folder = mkdtempSync(
      path.join(
        tmpdir().length > MAX_TEMP_PATH && process.platform !== 'win32' ? '/tmp' : tmpdir(),
        'routeproof-',
      ),
    );
    const address = path.join(
      process.platform === 'win32' ? `\\\\?\\pipe\\${path.basename(folder)}` : folder,
      'channel',
    );
    const sockets = new Set<Socket>();
    const server = createServer((socket) => {
      sockets.add(socket.unref().on('close', () => sockets.delete(socket)));
      const worker: Remote<WorkerService> = openChannel(socket, new Service(this, () => worker));
    }).unref();
    const stop = (): void => {
      server.close();
      for (const socket of sockets) socket.destroy();
      rmSync(folder, { recursive: true, force: true });
      process.off('exit', stop);
    };
    process.on('exit', (this.#stopListening = stop));
    await once(server.listen(address), 'listening');
    return address;
  }

  run(): Promise<Run> {
    return (this.#run ??= this.#currentSession().then((session) => startRun(session, this.runOptions())));
  }

  /** Reports the run, if one has started. An error that no test shows fails the process. */
  async endRun(extent?: RunExtent): Promise<void> {
    const run = await this.#takeRun();
    try {
      if (run && !isInterrupted() && (await finishRun(run, extent)).errors.length > 0) process.exitCode = 1;
    } catch (error) {
      logger.error(`Could not report the run: ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }

  /** For a `-t` that selected no test: says so, with the routes that it may have meant. */
  async warnOfEmptySelection(pattern: RegExp): Promise<void> {
    const run = await this.#run?.catch(() => undefined);
    const message = emptySelectionWarning(pattern, run?.shards.flat() ?? []);
    if (message && run) run.warn({ topic: 'selection', message });
    else if (message) logger.warn(message);
  }

  /** Stops taking screenshots, so that the tests which wait for them end at once. */
  async cancelRun(): Promise<void> {
    await (await this.#run?.catch(() => undefined))?.discard();
  }

  /** Makes the specs of a run that could not begin fail at once, with its error. */
  async failRun(error: unknown): Promise<void> {
    await this.discardRun();
    (this.#run = Promise.reject(asError(error))).catch(() => undefined);
  }

  /** Ends a run that only listed its tests. */
  async discardRun(): Promise<void> {
    await (await this.#takeRun())?.discard();
  }

  async close(): Promise<void> {
    await this.discardRun();
    await this.#closeSession();
    this.#stopListening?.();
  }

  async #takeRun(): Promise<Run | undefined> {
    const run = this.#run;
    this.#run = undefined;
    return run?.catch(() => undefined);
  }

  /** In watch mode, an edited config gets a new session. */
  async #currentSession(): Promise<Session> {
    const file = findConfigFile(this.homeFolder);
    const configText = file ? readFileSync(file, 'utf8') : '';
    if (this.#session?.configText !== configText) await this.#closeSession();
    this.#session ??= {
      configText,
      opening: Session.open({ homeFolder: this.homeFolder, inline: this.inline, command: 'test' }),
    };
    return this.#session.opening.catch((error: unknown) => {
      this.#session = undefined;
      throw error;
    });
  }

  async #closeSession(): Promise<void> {
    const session = await this.#session?.opening.catch(() => undefined);
    this.#session = undefined;
    await session?.close();
  }
}
