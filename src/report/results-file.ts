import { existsSync } from 'node:fs';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { redactedJson } from '../messages/secrets.js';
import { parseJson } from '../site/http-get.js';
import { readIfPresent, shownPath, staysInside, writeAtomically } from '../system/files.js';
import { htmlReport } from './html.js';
import { markdownSummary } from './markdown.js';
import { RESULTS_VERSION, type Results } from './results.js';

export const REPORT_PAGE = 'report/index.html';
export const IMAGES = 'report/images';

/** Writes results.json, the HTML report and the Markdown summary into an output folder. */
export async function writeResults(folder: string, given: Results): Promise<void> {
  const json = redactedJson(given, 2);
  const results = JSON.parse(json) as Results;
  await Promise.all([
    writeAtomically(path.join(folder, 'results.json'), `${json}\n`),
    writeAtomically(path.join(folder, REPORT_PAGE), htmlReport(results)),
    writeAtomically(path.join(folder, 'summary.md'), markdownSummary(results, { showsCrops: true })),
  ]);
}

/** The output folder at or directly inside a path, as a downloaded artifact may have it. */
export function findOutputFolder(place: string): string {
  return (
    [place, path.join(place, '.routeproof')].find((folder) =>
      existsSync(path.join(folder, 'results.json')),
    ) ?? place
  );
}

export async function readResults(folder: string): Promise<Results> {
  const file = path.join(folder, 'results.json');
  const bytes = await readIfPresent(file);
  if (!bytes)
    throw new RouteproofError(`There is no ${shownPath(file)}.`, {
      remedy: "Run the tests first, or name a folder that holds a run's results.",
    });
  const results = Object(parseJson(bytes, shownPath(file))) as Results;
  if (results.version === RESULTS_VERSION && Array.isArray(results.diffs)) return results;
  throw new RouteproofError(`${shownPath(file)} is not a results file of version ${RESULTS_VERSION}.`, {
    remedy: 'If a newer Routeproof wrote it, upgrade this one.',
  });
}

/** The file of an image that results name. Results may come from elsewhere, so the name is not trusted. */
export async function imageFile(folder: string, image: string): Promise<string> {
  const file = path.join(folder, image);
  if (image.endsWith('.png') && (await staysInside(path.join(folder, IMAGES), file))) return file;
  throw new RouteproofError(`The results name the image "${image}", which is not in their ${IMAGES} folder.`);
}
