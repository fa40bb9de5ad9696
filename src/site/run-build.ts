import { setTimeout as sleep } from 'node:timers/promises';
import type { Pins } from '../config/keys.js';
import { RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { withDeadline } from '../system/deadline.js';
import { commandEnv } from './command-env.js';
import { spawnCommand } from './spawn-command.js';

const BUILD_LIMIT_MS = 30 * 60_000;

/** Runs `serve.build`. Gives the later date that it met, if any. */
export function runBuild(command: string, cwd: string, pin: Pins): Promise<string | undefined> {
  const dated = pin.server && pin.clock ? `, as on ${new Date(pin.clock).toISOString().slice(0, 10)}` : '';
  logger.info(`Building the site${dated}: ${command}`);
  return runToEnd('serve.build', command, cwd, commandEnv(cwd, pin));
}

/** Runs a command that the tests wait for. Throws, with its output, unless it succeeds. */
export async function runToEnd(...args: Parameters<typeof spawnCommand>): Promise<string | undefined> {
  const { exited, ending, tell, laterDate, close } = spawnCommand(...args);
  try {
    const code = await withDeadline(exited, BUILD_LIMIT_MS, () => {
      throw new RouteproofError(
        tell(`did not end in ${BUILD_LIMIT_MS / 60_000} minutes. It must not watch or serve`),
      );
    });
    // Its last output may still be on the way.
    while (code !== 0 && !ending()) await sleep(10);
    if (code !== 0) throw new RouteproofError(tell(`${ending()}, so nothing was tested`));
    return laterDate();
  } finally {
    await close();
  }
}
