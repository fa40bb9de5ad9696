// Windows has no process groups. A process keeps its parent's id after that parent has ended, and ids are soon
// given out again, so a parent's id names a descendant only together with the times.
import { spawnSync } from 'node:child_process';

/** The shell that runs a command, and the times between which its id was its own. */
export interface Shell {
  pid: number;
  startedAt: number;
  endedAt?: number;
}

export interface ProcessRow {
  pid: number;
  parent: number;
  createdAt: number;
}

/** Windows dates a process by a coarser clock than `Date.now()`. */
const CLOCK_SLACK_MS = 50;
const QUIET = { windowsHide: true, timeout: 20_000 };
const LIST_SCRIPT =
  "Get-CimInstance Win32_Process | ForEach-Object { '{0} {1} {2:o}' -f $_.ParentProcessId, $_.ProcessId, $_.CreationDate }";

/** Kills a running shell with its descendants, and says whether that worked. */
export function taskkill(pid: number): boolean {
  return spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], QUIET).status === 0;
}

/** Slower than `taskkill`, but also finds the descendants of a shell that has ended. */
export function killListedTree(shell: Shell): void {
  const ended = { ...shell, endedAt: shell.endedAt ?? Date.now() };
  for (const pid of treeIn(listProcesses(shell), ended)) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has already ended.
    }
  }
}

/** The shell, if it is still listed, and its descendants. */
export function treeIn(rows: ProcessRow[], { pid, startedAt, endedAt }: Required<Shell>): number[] {
  const tree = new Set(
    rows.filter(
      (row) =>
        (row.pid === pid || row.parent === pid) &&
        row.createdAt >= startedAt - CLOCK_SLACK_MS &&
        row.createdAt <= endedAt,
    ),
  );
  for (const parent of tree)
    for (const row of rows) if (row.parent === parent.pid && row.createdAt >= parent.createdAt) tree.add(row);
  return [...tree].map((row) => row.pid);
}

function listProcesses({ startedAt }: Shell): ProcessRow[] {
  // Wine has no PowerShell, and does not tell when a process was created.
  const isWine = process.env.WINECONFIGDIR !== undefined;
  const { stdout } = isWine
    ? spawnSync('wmic', ['process', 'get', 'ParentProcessId,ProcessId'], { ...QUIET, encoding: 'utf16le' })
    : spawnSync('powershell', ['-NoProfile', '-NonInteractive', '-Command', LIST_SCRIPT], {
        ...QUIET,
        encoding: 'utf8',
      });
  return [...(stdout ?? '').matchAll(/^(\d+) +(\d+) *(\S*)/gm)].map(([, parent, pid, created = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    createdAt: isWine ? startedAt : Date.parse(created),
  }));
}
