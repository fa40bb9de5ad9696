import { spawn, type ChildProcess } from 'node:child_process';
import { logger } from '../../messages/logger.js';
import { withDeadline } from '../../system/deadline.js';
import { builtFile } from '../../system/own-package.js';
import { killListedTree, taskkill, type Shell } from './kill-tree.js';

/** How long the output of a command may take to close: before the slow way is tried, and after it. */
const QUICK_MS = 500;
const LAST_MS = 3000;

/** `guardProcessTree` for Windows. `name` is the command as a warning names it. */
export function guardWindowsTree(child: ChildProcess, shell: Shell, name: string): () => Promise<void> {
  // When this process is killed, Windows ends the shell with it, but nothing that the shell has started.
  const watchdog = spawn(
    process.execPath,
    [builtFile('windows-watchdog.cjs'), String(shell.pid), String(shell.startedAt)],
    { detached: true, windowsHide: true, stdio: ['pipe', 'ignore', 'ignore'] },
  ).on('error', () => undefined);
  watchdog.stdin.on('error', () => undefined);

  let endedAt: number | undefined;
  child.once('exit', () => {
    endedAt = Date.now();
    watchdog.stdin.write(String(endedAt));
  });
  // The command's processes inherit its output, so that closes when the last of them has ended.
  const closed = new Promise<boolean>((resolve) => child.once('close', () => resolve(true)));
  const closesWithin = (ms: number): Promise<boolean> => withDeadline(closed, ms, () => false);
  // The id of a shell that has ended may be another program's by now.
  const killRunningShell = (): boolean => endedAt === undefined && taskkill(shell.pid);
  process.once('exit', killRunningShell);

  return async () => {
    killRunningShell();
    if (!(await closesWithin(QUICK_MS))) killListedTree({ ...shell, endedAt });
    if (!(await closesWithin(LAST_MS))) {
      logger.warn(
        `${name} could not be stopped: a process that it started is still running. End that in the Task Manager, or the next run may find its port taken.`,
      );
      for (const stream of child.stdio) stream?.destroy();
      child.unref();
    }
    watchdog.kill('SIGKILL');
    process.off('exit', killRunningShell);
  };
}
