import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { treeOf } from './process-tree.js';

/** The state of a listening socket in `/proc/net/tcp`. */
const LISTENING = '0A';

/** The TCP ports on which a process and its descendants listen. On Windows none is known. */
export function listeningPorts(root: number): number[] {
  if (process.platform === 'win32') return [];
  const pids = treeOf(root).filter((pid) => pid > 0);
  return [...new Set(process.platform === 'linux' ? fromProc(pids) : fromLsof(pids))];
}

function fromProc(pids: number[]): number[] {
  const descriptors = pids.flatMap((pid) =>
    orElse(() => readdirSync(`/proc/${pid}/fd`), []).map((name) => `/proc/${pid}/fd/${name}`),
  );
  const open = new Set(descriptors.map((descriptor) => orElse(() => readlinkSync(descriptor), '')));
  return ['tcp', 'tcp6']
    .flatMap((table) => orElse(() => readFileSync(`/proc/net/${table}`, 'utf8'), '').split('\n'))
    .map((line) => line.trim().split(/\s+/))
    .filter((columns) => columns[3] === LISTENING && open.has(`socket:[${columns[9]}]`))
    .map(([, address = '']) => parseInt(address.replace(/.*:/, ''), 16));
}

function fromLsof(pids: number[]): number[] {
  const args = ['-a', '-p', pids.join(), '-iTCP', '-sTCP:LISTEN', '-nP', '-Fn'];
  const output = spawnSync('lsof', args, { encoding: 'utf8' }).stdout ?? '';
  return [...output.matchAll(/^n.*:(\d+)$/gm)].map(([, port]) => Number(port));
}

/** A process may end, or close a file, while it is being read. */
function orElse<Value>(read: () => Value, fallback: Value): Value {
  try {
    return read();
  } catch {
    return fallback;
  }
}
