import type { InspectedPage } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import { RUNTIME_KEY } from '../page/protocol.js';
import type { Tab } from '../tabs/tab.js';

/** What a plugin gets of a page that has been captured. */
export function inspectedPage(tab: Tab): Pick<InspectedPage, 'url' | 'requests' | 'evaluate'> {
  const { page, session, log } = tab;
  let world: Promise<number> | undefined;
  const isolate = async (open: NonNullable<Tab['session']>): Promise<number> => {
    const { frameTree } = await open.send('Page.getFrameTree');
    return (
      await open.send('Page.createIsolatedWorld', { frameId: frameTree.frame.id, worldName: 'routeproof' })
    ).executionContextId;
  };
  return {
    url: page.url(),
    requests: [...log.requests].map(([url, type]) => ({ url, type })),
    async evaluate<Value>(
      code: string | ((argument: never) => Value),
      argument?: unknown,
    ): Promise<Awaited<Value>> {
      const expression = typeof code === 'string' ? code : `(${String(code)})(${JSON.stringify(argument)})`;
      if (!session) {
        // Other browsers have no world apart, so the page gets its real timers back.
        await page.evaluate(`window[Symbol.for(${JSON.stringify(RUNTIME_KEY)})].useRealTime()`);
        return await page.evaluate<Value>(expression);
      }
      const contextId = await (world ??= isolate(session));
      const { result, exceptionDetails: thrown } = await session.send('Runtime.evaluate', {
        expression,
        contextId,
        awaitPromise: true,
        returnByValue: true,
      });
      if (thrown) throw new RouteproofError(thrown.exception?.description?.split('\n')[0] ?? thrown.text);
      return result.value as Awaited<Value>;
    },
  };
}
