import { changedPartsAt, type CropSubject } from '../../compare/crop-frame.js';
import { messageOf } from '../../messages/errors.js';
import type { Change, Crop } from '../../model/results.js';
import { IMAGES } from '../../report/results-file.js';
import {
  causeKey,
  groupAccepted,
  groupChanges,
  type Images,
  type StoredScrollPair,
  type Verdict,
} from '../../report/results.js';
import { writeAtomically } from '../../system/files.js';
import { sha256 } from '../../system/hash.js';
import type { Run } from '../run/run.js';

/** The most causes of a run that get a crop. */
const MAX_CROPS = 20;

/** A cause in one screenshot. */
interface Occurrence {
  verdict: Verdict;
  change: Change;
  /** Set if it takes scrolling to see it. */
  scrollPair?: StoredScrollPair;
}

/** Saves a crop for each cause. The returned function gives a verdict with the crops that were cut from it. */
export async function cropCauses(run: Run): Promise<(verdict: Verdict) => Verdict> {
  // Verdicts come in no fixed order, and the same screenshots should give the same crops.
  const verdicts = run.verdicts.rows
    .map(({ verdict }) => verdict)
    .filter(({ changes }) => changes)
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  const byId = new Map(verdicts.map((verdict) => [verdict.id, verdict]));
  const groups = [...groupChanges(verdicts), ...groupAccepted(verdicts)].slice(0, MAX_CROPS);
  const byPair = new Map<Images, Occurrence[]>();
  for (const { key, ids } of groups) {
    const occurrence = clearestOf(ids.flatMap((id) => occurrencesIn(byId.get(id) as Verdict, key)));
    const images = occurrence && (occurrence.scrollPair ?? occurrence.verdict).images;
    if (images) byPair.set(images, [...(byPair.get(images) ?? []), occurrence]);
  }

  const crops = new Map<Change, Crop>();
  await Promise.all(
    [...byPair].map(([images, occurrences]) =>
      cut(run, images, occurrences).then(
        (made) => occurrences.forEach(({ change }, index) => crops.set(change, made[index] as Crop)),
        (error: unknown) =>
          run.warn({ topic: 'crops', message: `Could not crop ${images.current}: ${messageOf(error)}` }),
      ),
    ),
  );
  const withCrop = (change: Change): Change & { crop?: Crop } =>
    crops.has(change) ? { ...change, crop: crops.get(change) } : change;
  return (verdict) => (verdict.changes ? { ...verdict, changes: verdict.changes.map(withCrop) } : verdict);
}

function occurrencesIn(verdict: Verdict, key: string): Occurrence[] {
  const change = verdict.changes?.find((one) => causeKey(one) === key);
  if (!change || !verdict.images?.baseline || !verdict.images.current) return [];
  const { regions = [], views = [] } = verdict;
  const mayBeHidden = regions.length === 0 || change.kind === 'text' || change.kind === 'image';
  const scrollPair =
    mayBeHidden && !isInScreenshot({ verdict, change })
      ? (views.find(({ title }) => title.startsWith(`${change.element},`)) ?? views[0])
      : undefined;
  return [{ verdict, change, scrollPair }];
}

function isInScreenshot({ verdict, change }: Occurrence): boolean {
  // A plugin's own change may come without a region.
  return Boolean(change.region) && changedPartsAt(change.region, verdict.regions ?? []).length > 0;
}

/** One that shows in the screenshot, beside the fewest other changes. */
function clearestOf(occurrences: Occurrence[]): Occurrence | undefined {
  return occurrences.toSorted(
    (a, b) =>
      Number(isInScreenshot(b)) - Number(isInScreenshot(a)) ||
      (a.verdict.changes?.length ?? 0) - (b.verdict.changes?.length ?? 0) ||
      a.verdict.viewport - b.verdict.viewport,
  )[0];
}

/** All occurrences are of this pair of images, which is then decoded once. */
async function cut({ files, session }: Run, images: Images, occurrences: Occurrence[]): Promise<Crop[]> {
  const { verdict, scrollPair } = occurrences[0] as Occurrence;
  const pairs = await session.images.crop({
    before: files.read(images.baseline ?? ''),
    after: files.read(images.current ?? ''),
    regions: scrollPair ? undefined : verdict.regions,
    subjects: occurrences.map(({ change }) => (scrollPair ? {} : subjectOf(change))),
  });
  // Named by content, so that shards cannot clash and no cache shows an earlier run's.
  const save = async (side: keyof Crop, png: Uint8Array): Promise<string> => {
    const file = `${IMAGES}/crop-${sha256(png).slice(0, 16)}-${side}.png`;
    await writeAtomically(files.pathOf(file), png);
    return file;
  };
  return Promise.all(
    pairs.map(async ({ before, after }) => ({
      before: await save('before', before),
      after: await save('after', after),
    })),
  );
}

function subjectOf({ kind, region }: Change): CropSubject {
  return { box: region, onlyIn: kind === 'added' ? 'after' : kind === 'removed' ? 'before' : undefined };
}
