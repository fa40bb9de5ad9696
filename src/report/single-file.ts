import { joinChunks, readChunks } from '../compare/png-chunks.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { scriptSafe } from '../messages/script-json.js';
import { count, listSome, shorten } from '../messages/wording.js';
import { readIfPresent } from '../system/files.js';
import { sha256 } from '../system/hash.js';
import { htmlReport, type EmbeddedImages } from './html.js';
import { imageFile } from './results-file.js';
import { cropsOf, imageSetsOf, isFailure, severityOf, subjectOf, type Results } from './results.js';

export const DEFAULT_MEGABYTES = 25;
/** Kept free for the notices, which are written last. */
const NOTICE_BYTES = 4000;
/** Other chunks hold the page's elements, which the report does not need. */
const DRAWN_CHUNKS = /^(IHDR|PLTE|tRNS|gAMA|cHRM|sRGB|iCCP|IDAT|IEND)$/;

export interface SingleFile {
  html: string;
  /** What it leaves out. The page says so too. */
  notices: string[];
}

/** Images that are of use only together. */
interface ImageSet {
  files: string[];
  /** The route or name. Missing for a crop. */
  subject?: string;
}

/** The report with its images inside, in at most so many megabytes. `folder` holds the run's output. */
export async function singleFileReport(
  given: Results,
  folder: string,
  megabytes = DEFAULT_MEGABYTES,
): Promise<SingleFile> {
  const limit = megabytes * 1e6;
  const sizeOf = (results: Results): number =>
    Buffer.byteLength(htmlReport(results, undefined, { pngs: [], places: {} })) + NOTICE_BYTES;
  // On a large site, these lists alone would leave no room for images.
  const dropsLists = given.diffs.some(({ unseen }) => unseen?.length) && sizeOf(given) > limit / 2;
  const results = dropsLists
    ? { ...given, diffs: given.diffs.map((verdict) => ({ ...verdict, unseen: undefined })) }
    : given;
  const bare = sizeOf(results);
  if (bare > limit) {
    throw new RouteproofError(
      `The report takes ${Math.ceil(bare / 1e4) / 100} MB without any image, and the limit is ${megabytes} MB.`,
      { remedy: 'Raise it with --max-size.' },
    );
  }

  const { images, tooLarge, absent } = await embed(inOrderOfNeed(results), folder, limit - bare);
  const lacks = [
    ...(tooLarge.length > 0 ? [describe(tooLarge)] : []),
    ...(dropsLists ? ['the lists of what each screenshot does not show'] : []),
  ];
  const notices = [
    ...(lacks.length > 0
      ? [`To stay within ${megabytes} MB, this file leaves out ${lacks.join(', and ')}.`]
      : []),
    ...(absent.length > 0 ? [`The run's output folder lacks ${describe(absent)}.`] : []),
  ];
  const html = htmlReport({ ...results, notices: [...results.notices, ...notices] }, undefined, images);
  return { html, notices };
}

/** Crops, then one failure of each cause, the other failures, and the rest. */
function inOrderOfNeed({ diffs, groups }: Results): ImageSet[] {
  const examples = new Set(groups.map(({ ids }) => ids[0]));
  const ranked = diffs.toSorted(
    (a, b) =>
      Number(isFailure(b)) - Number(isFailure(a)) ||
      Number(examples.has(b.id)) - Number(examples.has(a.id)) ||
      severityOf(b) - severityOf(a),
  );
  const crops = [...groups.flatMap(({ crop }) => crop ?? []), ...ranked.flatMap(cropsOf)];
  const distinct = new Map(crops.map(({ before, after }) => [before + after, { files: [before, after] }]));
  return [
    ...distinct.values(),
    ...ranked.map((verdict) => ({
      subject: subjectOf(verdict),
      files: imageSetsOf(verdict).flatMap((images) => Object.values<string>({ ...images }).filter(Boolean)),
    })),
  ];
}

/** Takes each set that still fits into `room` bytes. Equal images are stored once. */
async function embed(
  sets: ImageSet[],
  folder: string,
  room: number,
): Promise<{ images: EmbeddedImages; tooLarge: ImageSet[]; absent: ImageSet[] }> {
  const images: EmbeddedImages = { pngs: [], places: {} };
  const byHash = new Map<string, number>();
  const [tooLarge, absent]: [ImageSet[], ImageSet[]] = [[], []];
  let left = room;
  for (const set of sets) {
    const read = await Promise.all(set.files.map((file) => readImage(folder, file)));
    const found = read.filter((image) => image !== undefined);
    const fresh = new Map(found.filter(({ hash }) => !byHash.has(hash)).map(({ hash, png }) => [hash, png]));
    // With room for the quotes, commas and numbers around them.
    const bytes =
      [...fresh.values()].reduce((sum, png) => sum + Math.ceil(png.length / 3) * 4 + 3, 0) +
      set.files.reduce((sum, file) => sum + Buffer.byteLength(scriptSafe(JSON.stringify(file))) + 10, 0);
    if (found.length < read.length) absent.push(set);
    else if (bytes > left) tooLarge.push(set);
    else {
      left -= bytes;
      for (const [hash, png] of fresh) byHash.set(hash, images.pngs.push(png.toString('base64')) - 1);
      for (const { file, hash } of found) images.places[file] = byHash.get(hash) as number;
    }
  }
  return { images, tooLarge, absent };
}

async function readImage(
  folder: string,
  file: string,
): Promise<{ file: string; png: Buffer; hash: string } | undefined> {
  const bytes = await readIfPresent(await imageFile(folder, file));
  try {
    const png = bytes && joinChunks(readChunks(bytes).filter(({ type }) => DRAWN_CHUNKS.test(type)));
    return png && { file, png, hash: sha256(png) };
  } catch (error) {
    throw new RouteproofError(`Cannot use the image ${file}: ${messageOf(error)}.`, {
      remedy: 'Download the results again, or run the tests again.',
    });
  }
}

function describe(sets: ImageSet[]): string {
  const subjects = sets.flatMap(({ subject }) => subject ?? []);
  const crops = sets.length - subjects.length;
  const names = [...new Set(subjects)].map((subject) => shorten(subject, 60));
  return [
    ...(crops > 0 ? [count(crops, 'crop')] : []),
    ...(subjects.length > 0
      ? [`the images of ${count(subjects.length, 'screenshot')} (${listSome(names, 3)})`]
      : []),
  ].join(' and ');
}
