import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';

/** It ends by itself if this process does not live to end it. */
const SPIN = `for (;;) {
  for (const end = Date.now() + 500; Date.now() < end; );
  process.kill(${process.pid}, 0);
}`;

export async function withBusyCores(work) {
  const spinners = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', SPIN], { stdio: 'ignore' }),
  );
  return work().finally(() => spinners.forEach((spinner) => spinner.kill()));
}
