import { respeller } from '../../model/addresses.js';
import type { DomFingerprint } from '../../model/dom-fingerprint.js';
import type { Mask } from '../../model/route.js';
import { callAll, framesInOrder } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { assetHash, fontsOf } from './assets.js';

/** One that is not closed matches to the end of its line, with no URL, so that the line is read once. */
const FILE = /url\("(?:(.*?)"\)|.*)/g;

/** The DOM fingerprint of all frames of a settled page. Files stand in it by their bytes, and the site's address not at all. */
export async function readDomFingerprint(tab: Tab, masks: Mask[]): Promise<DomFingerprint> {
  const answers = await callAll(tab.page, 'dom', () => [masks]);
  const whole: DomFingerprint = { nodes: [], general: [], isPartial: false };
  for (const frame of framesInOrder(tab.page.mainFrame())) {
    const { nodes = [], general = [], isPartial } = answers.find((one) => one.frame === frame)?.value ?? {};
    const start = whole.nodes.length;
    // A child frame hangs from the root.
    for (const node of nodes)
      whole.nodes.push({ ...node, parent: node.parent < 0 ? Math.min(start - 1, 0) : node.parent + start });
    whole.general.push(...general);
    whole.isPartial ||= isPartial === true;
  }
  whole.general.push(...fontsOf(tab).map((url) => `url("${url}")`));

  const texts = [...whole.general, ...whole.nodes.flatMap(({ facts }) => Object.values(facts))];
  const urls = new Set(
    texts.flatMap((text) =>
      [...text.matchAll(FILE)].map(([, url]) => url).filter((url) => url !== undefined),
    ),
  );
  const hashes = new Map(
    await Promise.all([...urls].map(async (url) => [url, await assetHash(tab, url)] as const)),
  );
  const { addresses } = tab.settings;
  const respell = addresses ? respeller(addresses, '<site>') : String;
  const portable = (text: string): string =>
    respell(
      text.replace(FILE, (whole, url?: string) =>
        url === undefined ? whole : (hashes.get(url) ?? url.replace(/^(blob:).*/, '$1')),
      ),
    );
  for (const { facts } of whole.nodes)
    for (const [name, value] of Object.entries(facts)) facts[name] = portable(value);
  return { ...whole, general: whole.general.map(portable) };
}
