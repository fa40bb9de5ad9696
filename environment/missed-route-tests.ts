import { messageOf } from '../src/messages/errors.js';
import { logger } from '../src/messages/logger.js';
import { count } from '../src/messages/wording.js';
import type { Owner } from '../src/owner/owner.js';

export function missedMessage(missed: number, remedy: string): string {
  return `${count(missed, 'route test')} should have run and did not, so the site was not wholly checked. ${remedy}`;
}

/** Fails the process, for route tests that were due and did not run. */
export function failForMissed(missed: number, remedy: string): void {
  logger.error(missedMessage(missed, remedy));
  process.exitCode = 1;
}

/** How many route tests this shard has, for a run that never came to discover them. */
export async function discoverRouteTests(owner: Owner): Promise<number> {
  try {
    return (await owner.run()).checks.length;
  } catch (error) {
    logger.error(`No route test ran, and the routes could not be discovered: ${messageOf(error)}`);
    process.exitCode = 1;
    return 0;
  } finally {
    await owner.discardRun();
  }
}
