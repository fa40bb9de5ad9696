import fs from 'node:fs';

/** The live processes whose command line or environment holds a marker. Linux only. */
export function processesWith(marker) {
  return fs
    .readdirSync('/proc')
    .filter(Number)
    .flatMap((pid) => {
      try {
        const [command, environment, stat] = ['cmdline', 'environ', 'stat'].map((name) =>
          fs.readFileSync(`/proc/${pid}/${name}`, 'utf8'),
        );
        const group = Number(stat.replace(/.*\) /, '').split(' ')[2]);
        return [{ pid: Number(pid), group, command, isMarked: (command + environment).includes(marker) }];
      } catch {
        return [];
      }
    })
    .filter(
      (process, _, all) =>
        process.command &&
        all.some(({ isMarked, pid }) => isMarked && (pid === process.pid || pid === process.group)),
    );
}
