import { spawn } from 'node:child_process';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { guardProcessTree } from './process-tree.js';

const KEPT_OUTPUT = 4000;

export interface Spawned {
  /** The exit code, once the command's own process has ended. */
  exited: Promise<number | null>;
  /** How it ended, if it has. */
  ending(): string | undefined;
  /** A message that ends with its last output. */
  tell(what: string): string;
  close(): Promise<void>;
}

/** Starts a command of the user's in a shell. It ends with this process at the latest. `key` names it in messages. */
export function spawnCommand(
  key: string,
  command: string,
  cwd: string,
  env?: Record<string, string>,
): Spawned {
  const child = spawn(command, {
    cwd,
    env: { ...environmentFor(cwd), ...env },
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

  return {
    exited: new Promise((resolve) => child.on('exit', resolve).on('error', () => resolve(null))),
    ending: () => ending,
    tell: (what) =>
      `${key} "${command}" ${what}. Its output:\n${stripVTControlCharacters(output).trimEnd() || '(none)'}`,
    close: child.pid ? guardProcessTree(child.pid) : (): Promise<void> => Promise.resolve(),
  };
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
