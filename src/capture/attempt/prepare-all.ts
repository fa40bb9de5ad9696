import type { Page } from 'playwright';
import type { Mask } from '../../model/route.js';
import type { MaskSizes, Preparation } from '../page/protocol.js';
import { callAll, framesInOrder } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';

/** Prepares every frame for the screenshot. The result and `maskSizes` are both in the order of the frames. */
export async function prepareAll(
  page: Page,
  masks: Mask[],
  maskSizes: MaskSizes[],
  inPlace?: boolean,
): Promise<(Preparation | undefined)[]> {
  const order = framesInOrder(page.mainFrame());
  const prepared = await callAll(page, 'prepare', (frame) => [
    { masks, maskSizes: maskSizes[order.indexOf(frame)] ?? {}, inPlace },
  ]);
  return order.map((frame) => prepared.find((answer) => answer.frame === frame)?.value);
}

/** Paints the layers of every prepared frame anew. Tells whether that may have changed pixels. */
export async function repaintAll({ page, isChromium }: Tab): Promise<boolean> {
  return isChromium && (await callAll(page, 'repaint', () => [])).some(({ value }) => value);
}
