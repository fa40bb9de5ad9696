import { spawn, type ChildProcess } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { redact } from '../messages/secrets.js';
import { listeningPorts } from './listening-ports.js';
import { LATER_DATE } from './preload/protocol.js';
import { guardProcessTree } from './process-tree.js';
import { guardWindowsTree } from './windows/guard.js';

const KEPT_OUTPUT = 4000;

export interface Spawned {
  /** The exit code, once the command's own process has ended. */
  exited: Promise<number | null>;
  /** How it ended, if it has. */
  ending(): string | undefined;
  /** A message that ends with its last output. */
  tell(what: string): string;
  /** A date after the pinned one that its code has compared the time with. */
  laterDate(): string | undefined;
  /** The ports on which its processes listen now. */
  ports(): number[];
  close(): Promise<void>;
}

/** Starts a command of the user's in a shell. It ends with this process at the latest. `key` names it in messages. */
export function spawnCommand(key: string, command: string, cwd: string, env: NodeJS.ProcessEnv): Spawned {
  const startedAt = Date.now();
  const child = spawn(command, {
    cwd,
    env,
    shell: true,
    detached: process.platform !== 'win32',
    stdio: ['pipe', 'pipe', 'pipe'],
  });
  let output = '';
  let ending: string | undefined;
  let laterDate: string | undefined;
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk: Buffer) => {
      output += chunk.toString();
      laterDate ??= new RegExp(`${LATER_DATE}([\\d-]{10})`).exec(output)?.[1];
      output = redact(output).slice(-KEPT_OUTPUT);
    });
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
    laterDate: () => laterDate,
    ports: () => (child.pid ? listeningPorts(child.pid) : []),
    tell: (what) =>
      `${key} "${command}" ${what}. Its output:\n${stripVTControlCharacters(output).trimEnd() || '(none)'}`,
    close: guard(child, startedAt, `${key} "${command}"`),
  };
}

function guard(child: ChildProcess, startedAt: number, name: string): Spawned['close'] {
  const { pid } = child;
  if (!pid) return () => Promise.resolve();
  return process.platform === 'win32'
    ? guardWindowsTree(child, { pid, startedAt }, name)
    : guardProcessTree(pid);
}
