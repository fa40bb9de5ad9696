import type { LaunchOptions } from 'playwright';
import type { ResolvedConfig } from '../../config/types.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { ROUTEPROOF } from '../../messages/own-command.js';
import type { BrowserName } from '../../model/viewport.js';
import { candidatesFor, namedBrowser, type Candidate } from './candidates.js';
import { startInSandbox } from './sandbox.js';

type Start<Started> = (options: Candidate & Pick<LaunchOptions, 'chromiumSandbox'>) => Promise<Started>;

export interface StartedBrowser<Started> {
  started: Started;
  candidate: Candidate;
  /** Why Chromium's sandbox is off, if it is. */
  withoutSandbox?: string;
}

/** Starts the browser that the user has named, or else the first that works. */
export async function startFirstBrowser<Started>(
  name: BrowserName,
  config: ResolvedConfig,
  startOnce: Start<Started>,
): Promise<StartedBrowser<Started>> {
  // Now and then, Chromium crashes as it starts.
  const startTwice: Start<Started> = (options) =>
    startOnce(options).catch((error: unknown) => {
      if (/has been closed/.test(reasonOf(error))) return startOnce(options);
      throw error;
    });
  const start = async (candidate: Candidate): Promise<StartedBrowser<Started>> => {
    if (name !== 'chromium') return { candidate, started: await startTwice(candidate) };
    const wanted = config.launchOptions?.chromiumSandbox;
    return {
      candidate,
      ...(await startInSandbox(wanted, (chromiumSandbox) => startTwice({ ...candidate, chromiumSandbox }))),
    };
  };

  const named = namedBrowser(name, config);
  if (named) {
    const { executablePath, channel } = named.candidate;
    return start(named.candidate).catch((error: unknown) => {
      throw new RouteproofError(
        `Could not start the ${name} browser that ${named.by} names (${executablePath ?? channel}): ${reasonOf(error)}.`,
        { remedy: `Correct it, or remove it and run "${ROUTEPROOF} install".` },
      );
    });
  }
  const problems: string[] = [];
  for await (const candidate of candidatesFor(name, config, (problem) => problems.push(problem))) {
    try {
      return await start(candidate);
    } catch (error) {
      if (!/doesn't exist|is not found/.test(messageOf(error)))
        problems.push(
          `${candidate.executablePath ?? candidate.channel ?? `Playwright's ${name}`}: ${reasonOf(error)}`,
        );
    }
  }
  throw new RouteproofError(
    [
      `No working ${name} browser was found. Install one with "${ROUTEPROOF} install --with-deps".`,
      ...problems,
    ].join('\n'),
  );
}

/** The line that matters out of the screenful that a failed launch gives. */
function reasonOf(error: unknown): string {
  const message = String((error as Error).message);
  return (
    /error while loading shared libraries.*/.exec(message)?.[0] ??
    messageOf(error).replace(/^\S+: |\n[^]*/g, '')
  );
}
