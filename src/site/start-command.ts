import { spawn } from 'node:child_process';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { WebServerOptions } from '../config/keys.js';
import { RouteproofError } from '../messages/errors.js';
import { seconds } from '../messages/wording.js';
import { probe } from './probe.js';
import { guardProcessTree } from './process-tree.js';

const KEPT_OUTPUT = 4000;

export interface StartedCommand {
  /** Resolves when the server answers. */
  ready: Promise<void>;
  /** Says so, with the last output, if the command has ended. */
  death(): string | undefined;
  close(): Promise<void>;
}

export async function startCommand(options: WebServerOptions): Promise<StartedCommand | undefined> {
  const { command, url, cwd = '.' } = options;
  if (typeof (await probe(url, 2000)) === 'number') {
    if (options.reuseExistingServer) return undefined;
    throw new RouteproofError(
      `Something already answers at ${url}, so webServer.command was not started and the wrong site might be tested. ` +
        'Stop it, or set webServer.reuseExistingServer to true.',
    );
  }
  const child = spawn(command, {
    cwd,
    env: { ...environmentFor(cwd), ...options.env },
    shell: true,
    detached: process.platform !== 'win32',
    stdio: ['pipe', 'pipe', 'pipe'],
  });
  let output = '';
  let ending: string | undefined;
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-KEPT_OUTPUT)));
  }
  child.on('error', (error) => (ending = `could not start in ${cwd} (${error.message})`));
  // A command that ends well while its output stays open has left the server running in the background.
  child.on(
    'exit',
    (code, signal) =>
      void (code !== 0 && setTimeout(() => (ending ??= `ended with ${signal ?? `exit code ${code}`}`), 100)),
  );
  child.on('close', (code, signal) => (ending ??= `ended with ${signal ?? `exit code ${code}`}`));

  const tell = (what: string): string =>
    `webServer.command "${command}" ${what}. Its output:\n${stripVTControlCharacters(output).trimEnd() || '(none)'}`;
  const death = (): string | undefined => ending && tell(ending);
  const close = child.pid ? guardProcessTree(child.pid) : (): Promise<void> => Promise.resolve();
  return { ready: waitForAnswer(options, death, tell), death, close };
}

async function waitForAnswer(
  { url, timeout = 60_000 }: WebServerOptions,
  death: () => string | undefined,
  tell: (what: string) => string,
): Promise<void> {
  const end = Date.now() + timeout;
  for (;;) {
    const answer = await probe(url, Math.max(end - Date.now(), 1));
    // 502 to 504 come from a proxy whose app is still starting.
    if (typeof answer === 'number' && (answer < 502 || answer > 504)) return;
    const reason = death();
    if (reason) throw new RouteproofError(reason);
    if (Date.now() > end) {
      throw new RouteproofError(
        tell(
          `gave no answer at ${url} before the timeout of ${seconds(timeout)} (${answer}); check webServer.url, or raise webServer.timeout`,
        ),
      );
    }
    await sleep(50);
  }
}

/** The runner's variables would switch the user's dev server or build to its test mode. */
function environmentFor(cwd: string): NodeJS.ProcessEnv {
  const fromRunner = ([name, value]: [string, string | undefined]): boolean =>
    /^(VITEST|JEST_|ROUTEPROOF_CHANNEL$|TEST$)/.test(name) || (name === 'NODE_ENV' && value === 'test');
  const env = Object.fromEntries(Object.entries(process.env).filter((entry) => !fromRunner(entry)));
  const pathKey = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  return {
    ...env,
    BROWSER: 'none',
    [pathKey]: path.join(cwd, 'node_modules', '.bin') + path.delimiter + (env[pathKey] ?? ''),
  };
}
