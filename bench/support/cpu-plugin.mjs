// A plugin that prints how much processor time each kind of process has used when the run ends. Linux only.
import { readdirSync, readFileSync } from 'node:fs';

const TICKS_A_SECOND = 100;

function usage() {
  const all = readdirSync('/proc')
    .filter(Number)
    .flatMap((pid) => {
      try {
        const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ').map(Number);
        const [own, ended] = [fields[11] + fields[12], fields[13] + fields[14]];
        return {
          pid: Number(pid),
          parent: fields[1],
          own,
          ended,
          command: readFileSync(`/proc/${pid}/cmdline`, 'utf8'),
        };
      } catch {
        return [];
      }
    });
  const tree = all.filter(({ pid }) => pid === process.pid);
  for (const { pid } of tree) tree.push(...all.filter(({ parent }) => parent === pid));
  const seconds = {};
  const add = (kind, ticks) => (seconds[kind] = (seconds[kind] ?? 0) + ticks / TICKS_A_SECOND);
  const browser = tree.find(({ command }) => command.includes('--remote-debugging-pipe'));
  for (const { pid, parent, own, ended, command } of tree) {
    const helper = { gpu: 'compositor', utility: 'network' }[/--type=(\w+)/.exec(command)?.[1]];
    const inNode = pid === process.pid ? 'Node, main' : parent === process.pid && 'Node, workers';
    add(pid === browser?.pid ? 'browser' : inNode || helper || 'renderers', own);
    add(pid === process.pid ? 'Node, workers' : 'renderers', ended);
  }
  return seconds;
}

export const cpuPlugin = {
  name: 'cpu',
  teardown: () =>
    console.log(
      `CPU ${JSON.stringify(usage(), (_, value) => (typeof value === 'number' ? Number(value.toFixed(1)) : value))}`,
    ),
};
