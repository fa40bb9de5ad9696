import { setTimeout as sleep } from 'node:timers/promises';
import type { Pins } from '../config/keys.js';
import { RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { withDeadline } from '../system/deadline.js';
import { commandEnv } from './command-env.js';
import { spawnCommand } from './spawn-command.js';

const BUILD_LIMIT_MS = 30 * 60_000;

/** Runs `serve.build`. Throws, with its output, unless it succeeds. Gives the later date that it met, if any. */
export async function runBuild(command: string, cwd: string, pin: Pins): Promise<string | undefined> {
  const dated = pin.server && pin.clock ? `, as on ${new Date(pin.clock).toISOString().slice(0, 10)}` : '';
  logger.info(`Building the site${dated}: ${command}`);
  const { exited, ending, tell, laterDate, close } = spawnCommand(
    'serve.build',
    command,
    cwd,
    commandEnv(cwd, pin),
  );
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
