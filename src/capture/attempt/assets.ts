// A page cannot read the bytes of its own images and fonts.
import { sha256 } from '../../system/hash.js';
import { bodyHashOf } from '../network/recording.js';
import type { Tab } from '../tabs/tab.js';

/** Nothing for a file that the page did not ask for, or whose bytes cannot be read. */
export async function assetHash(tab: Tab, url: string): Promise<string | undefined> {
  if (url.startsWith('data:')) return sha256(url).slice(0, 16);
  if (!tab.log.assets.has(url)) return undefined;
  const response = tab.log.assets.get(url);
  return response && response.status() < 400 ? (await bodyHashOf(tab, response))?.slice(0, 16) : 'lost';
}

/** The addresses of the fonts that the page has loaded. */
export function fontsOf(tab: Tab): string[] {
  return [...tab.log.assets].flatMap(([url, response]) =>
    response?.request().resourceType() === 'font' ? url : [],
  );
}
