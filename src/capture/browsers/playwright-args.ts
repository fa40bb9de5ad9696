import { messageOf } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';

/** Playwright has no public way to ask for its flags. This is the way from a browser type to its server side. */
interface Internals {
  _connection: {
    toImpl(type: object): {
      defaultArgs(options: object, isPersistent: boolean, profile: string): Promise<string[]> | string[];
    };
  };
}

/** The flags that Playwright starts a browser with, or none if this version of it cannot be asked. */
export async function defaultArgsOf(type: object): Promise<string[]> {
  try {
    return await (type as Internals)._connection.toImpl(type).defaultArgs({}, false, '');
  } catch (error) {
    logger.debug(`Playwright's own flags could not be read: ${messageOf(error)}`);
    return [];
  }
}
