import { RouteproofError } from '../../messages/errors.js';
import { RUNTIME_KEY } from '../page/protocol.js';
import { call } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';

/** For a control, and for its ancestors. */
const PSEUDO_CLASSES = {
  hover: [['hover'], ['hover']],
  focus: [['focus', 'focus-visible', 'focus-within'], ['focus-within']],
};

/** Gives one control of each kind its hover or its focus look, all at once. The page's scripts hear nothing of it. */
export async function forceLook({ page, session, log }: Tab, look: 'hover' | 'focus'): Promise<void> {
  if (!session) throw new RouteproofError('Only Chromium can show the look of many controls at once.');
  await session.send('DOM.getDocument', { depth: 0 });
  await session.send('CSS.enable');
  const runtime = `window[Symbol.for(${JSON.stringify(RUNTIME_KEY)})]`;
  // The ancestors first, since one may be a control too.
  for (const part of [1, 0]) {
    const { objectId = '' } = (
      await session.send('Runtime.evaluate', { expression: `${runtime}.samples(${part === 1})` })
    ).result;
    const { result: elements } = await session.send('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    await Promise.all(
      elements.map(async ({ value }) => {
        if (value?.subtype !== 'node') return;
        const { nodeId } = await session.send('DOM.requestNode', { objectId: value.objectId ?? '' });
        await session.send('CSS.forcePseudoState', {
          nodeId,
          forcedPseudoClasses: PSEUDO_CLASSES[look][part] ?? [],
        });
      }),
    );
  }
  log.hasForcedLook = true;
  await call(page.mainFrame(), 'finish');
}
