import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { isFullUrl } from '../model/route-path.js';
import { charsetOf, httpGet, type GetOptions } from '../site/http-get.js';

/** Reads a file of the project if there is one of that name, and otherwise a path on the site or a URL. */
export async function readSource(
  source: string,
  homeFolder: string,
  options?: GetOptions,
): Promise<{ body: Buffer; charset?: string }> {
  const file = path.resolve(homeFolder, source);
  if (!isFullUrl(source) && existsSync(file)) return { body: await readFile(file) };
  const download = await httpGet(source, options);
  return { body: download.body, charset: charsetOf(download) };
}
