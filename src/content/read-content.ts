import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { scullyConfig } from '../extension/current-run.js';
import { RouteproofError } from '../messages/errors.js';
import { decodeText } from '../text/decode-text.js';
import { shownPath } from '../system/files.js';
import { parseFrontMatter } from './front-matter.js';
import { unpublishedReason, withPublished } from './publishing.js';

const MAX_FILE_BYTES = 20 * 1024 * 1024;

export interface ContentMetaData {
  author?: string;
  published?: boolean;
  slug?: string;
  slugs?: string[];
  title?: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- front matter, which existing plugins read untyped
  [key: string]: any;
}

export function readContentFile(file: string): string {
  const shown = shownPath(file);
  if (statSync(file).size > MAX_FILE_BYTES)
    throw new RouteproofError(`${shown} is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB.`);
  return decodeText(readFileSync(file), shown);
}

/** A content file's front matter and text, and whether it is still unpublished. Unlike in Scully, the file is never written. */
export async function readFileAndCheckPrePublishSlug(
  file: string,
): Promise<{ meta: ContentMetaData; fileContent: string; prePublished: boolean }> {
  const full = path.resolve(scullyConfig.homeFolder, file);
  const { data, body } = await parseFrontMatter(readContentFile(full), shownPath(full));
  const prePublished = unpublishedReason(data, shownPath(full), Date.now()) !== undefined;
  return { meta: withPublished(data, !prePublished), fileContent: body, prePublished };
}

/** The text as one segment of a route. */
export function slugify(text: string): string {
  return text.trim().replace(/[\s/?]/g, '_');
}
