import { setTimeout as sleep } from 'node:timers/promises';
import type { Pins, WebServerOptions } from '../config/keys.js';
import { RouteproofError } from '../messages/errors.js';
import { seconds } from '../messages/wording.js';
import { commandEnv } from './command-env.js';
import { probe } from './probe.js';
import { spawnCommand, type Spawned } from './spawn-command.js';

export interface StartedCommand extends Pick<Spawned, 'laterDate' | 'ports' | 'close'> {
  /** Resolves when the server answers. */
  ready: Promise<void>;
  /** Says so, with the last output, if the command has ended. */
  death(): string | undefined;
}

export async function startCommand(
  options: WebServerOptions,
  pin: Pins,
): Promise<StartedCommand | undefined> {
  const { command, url, cwd = '.' } = options;
  if (typeof (await probe(url, 2000)) === 'number') {
    if (options.reuseExistingServer) return undefined;
    throw new RouteproofError(
      `Something already answers at ${url}, so webServer.command was not started and the wrong site might be tested.`,
      { remedy: 'Stop it, or set webServer.reuseExistingServer to true.' },
    );
  }
  const { ending, tell, laterDate, ports, close } = spawnCommand(
    'webServer.command',
    command,
    cwd,
    commandEnv(cwd, pin, options.env),
  );
  const death = (): string | undefined => ending() && tell(ending() ?? '');
  return { ready: waitForAnswer(options, death, tell), death, laterDate, ports, close };
}

async function waitForAnswer(
  { url, timeout = 60_000 }: WebServerOptions,
  death: () => string | undefined,
  tell: (what: string) => string,
): Promise<void> {
  const end = Date.now() + timeout;
  for (;;) {
    const answer = await probe(url, Math.max(end - Date.now(), 1));
    // 502 to 504 come from a proxy whose app is still starting.
    if (typeof answer === 'number' && (answer < 502 || answer > 504)) return;
    const reason = death();
    if (reason) throw new RouteproofError(reason);
    if (Date.now() > end) {
      throw new RouteproofError(
        tell(
          `gave no answer at ${url} before the timeout of ${seconds(timeout)} (${answer}); check webServer.url, or raise webServer.timeout`,
        ),
      );
    }
    await sleep(50);
  }
}
