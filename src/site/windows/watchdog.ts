// A process that kills a command's tree when its own input closes, which is when Routeproof's process has died.
// The input is empty, or the time at which the command's shell ended.
import { killListedTree } from './kill-tree.js';

const [pid, startedAt] = process.argv.slice(2);
let input = '';
process.stdin
  .on('data', (chunk: Buffer) => (input += chunk.toString()))
  .on('error', () => undefined)
  .on('close', () =>
    killListedTree({ pid: Number(pid), startedAt: Number(startedAt), endedAt: Number(input) || undefined }),
  );
