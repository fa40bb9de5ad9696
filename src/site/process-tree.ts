import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long a server gets to end by itself before it is killed. */
const GRACE_MS = 3000;

/** Makes sure that a process group ends with this process, however that ends. Gives the orderly stop. */
export function guardProcessTree(pid: number): () => Promise<void> {
  const killNow = (): void => signal(treeOf(pid), 'SIGKILL');
  process.once('exit', killNow);
  // After `kill -9` no handler of ours runs, but this shell sees its input close.
  const watchdog = spawn('sh', ['-c', 'read _; kill -9 "-$0"', String(pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  }).on('error', () => undefined);
  return async () => {
    const tree = treeOf(pid);
    signal(tree, 'SIGTERM');
    const isAlive = (): boolean => listProcesses().some((row) => tree.includes(row.pid));
    for (const end = Date.now() + GRACE_MS; Date.now() < end && isAlive();) await sleep(20);
    signal(tree, 'SIGKILL');
    watchdog.kill('SIGKILL');
    process.off('exit', killNow);
  };
}

/** The group, its members, and the descendants that left it for a group of their own. */
export function treeOf(root: number): number[] {
  const rows = listProcesses();
  const tree = new Set([root, ...rows.filter((row) => row.group === root).map((row) => row.pid)]);
  for (const parent of tree) for (const row of rows) if (row.parent === parent) tree.add(row.pid);
  return [-root, ...tree];
}

function listProcesses(): { pid: number; parent: number; group: number }[] {
  // Slim Linux images have no `ps`.
  const lines =
    process.platform === 'linux'
      ? readdirSync('/proc').filter(Number).map(readStat)
      : (spawnSync('ps', ['-A', '-o', 'pid=,state=,ppid=,pgid='], { encoding: 'utf8' }).stdout ?? '').split(
          '\n',
        );
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, state]) => state && !state.startsWith('Z'))
    .map(([pid, , parent, group]) => ({ pid: Number(pid), parent: Number(parent), group: Number(group) }));
}

function readStat(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/\([^]*\)/, '');
  } catch {
    return '';
  }
}

function signal(pids: number[], name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch {
      // It has already ended.
    }
  }
}
