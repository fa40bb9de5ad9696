// Two runs in one output folder would remove each other's files.
import { mkdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RouteproofError } from '../messages/errors.js';
import { shorten } from '../messages/wording.js';
import { isInEditor } from '../system/editor.js';
import { codeOf } from '../system/error-code.js';
import { shownPath } from '../system/files.js';
import { writeFileSync } from '../system/full-disk.js';
import { processWide } from '../system/process-wide.js';

const HEARTBEAT_MS = 2000;
/** A holder that has given no sign for this long is dead, wherever it ran. */
const STALE_MS = 20_000;
/** A run that is just ending is waited for. Reruns, an editor's runs and processes that have no runner to share take turns. */
const PATIENCE_MS = { refuse: 1500, wait: 600_000 };

export type WhenHeld = keyof typeof PATIENCE_MS;

interface LockHolder {
  pid: number;
  host: string;
  command: string;
  since: string;
}

export class FolderHeldError extends RouteproofError {}

const held = processWide('folder-locks', () => new Map<string, { users: number; release(): void }>());

/** Takes an output folder for this process. The returned function gives it back, and may be called twice. */
export async function lockFolder(folder: string, whenHeld: WhenHeld): Promise<() => void> {
  const file = path.join(folder, 'lock');
  for (const end = Date.now() + PATIENCE_MS[whenHeld]; !held.has(file) && !take(file); await sleep(100)) {
    const holder = Date.now() > end && liveHolder(file);
    if (!holder) continue;
    const { pid, host, command, since } = holder;
    throw new FolderHeldError(
      `Another run is using ${shownPath(folder)}: process ${pid}${host === hostname() ? '' : ` on ${host}`} (${command}), since ${since}.`,
      { remedy: 'Wait until it has ended. To run shards side by side, give each a copy of the project.' },
    );
  }
  const lock = held.get(file) ?? hold(file);
  lock.users++;
  let isReleased = false;
  return () => {
    if (!isReleased && --lock.users === 0) lock.release();
    isReleased = true;
  };
}

export function isHeldByAnother(folder: string): boolean {
  return liveHolder(path.join(folder, 'lock')) !== undefined;
}

function take(file: string): boolean {
  const command = [path.parse(process.argv[1] ?? 'node').name, ...process.argv.slice(2)].join(' ');
  const own: LockHolder = {
    pid: process.pid,
    host: hostname(),
    command: isInEditor() ? 'Vitest in the editor' : shorten(command, 100),
    since: new Date().toISOString(),
  };
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(own), { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  const seen = textOf(file);
  // An empty one is only just being written.
  if (liveHolder(file) || (seen === '' && ageOf(file) < 1000)) return false;
  if (textOf(file) === seen) rmSync(file, { force: true });
  return false;
}

function hold(file: string): { users: number; release(): void } {
  const own = textOf(file);
  const beat = setInterval(
    () => textOf(file) === own && utimesSync(file, new Date(), new Date()),
    HEARTBEAT_MS,
  ).unref();
  const release = (): void => {
    clearInterval(beat);
    held.delete(file);
    process.off('exit', release);
    if (textOf(file) === own) rmSync(file, { force: true });
  };
  process.on('exit', release);
  const lock = { users: 0, release };
  held.set(file, lock);
  return lock;
}

function liveHolder(file: string): LockHolder | undefined {
  try {
    const holder = JSON.parse(textOf(file)) as LockHolder;
    const isLive =
      ageOf(file) < STALE_MS &&
      (holder.host !== hostname() || (holder.pid !== process.pid && isRunning(holder.pid)));
    return isLive ? holder : undefined;
  } catch {
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  // A process that nobody has waited for still takes signals.
  return !/\) Z /.test(textOf(`/proc/${pid}/stat`));
}

function ageOf(file: string): number {
  return Math.abs(Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0));
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
