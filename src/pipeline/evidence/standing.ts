import { decodePicture, encodePicture, type Metadata } from '../../baselines/format.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { Take } from '../../capture/take/take-route.js';
import { listSome } from '../../messages/wording.js';
import { describeRect } from '../../model/rect.js';
import { sha256 } from '../../system/hash.js';
import type { Expectation, ExpectedPicture } from '../expected/expectation.js';
import type { Check } from '../plan/checks.js';
import { Run } from '../run/run.js';
import type { Standing } from './evidence.js';
import type { Takes } from './retake.js';

/** The two sides of a check, apart from the takes. */
export interface Pairing {
  check: Check;
  stem: string;
  expectation: Expectation;
  expected?: ExpectedPicture;
  renderer(): Promise<Renderer | undefined>;
}

const STATUSES = {
  matches: 'pass',
  flaky: 'flaky',
  differs: 'regression',
  new: 'new',
  unstable: 'error',
} as const;

/** Gives the status that a check's takes come to, and saves the images and the explanation that go with it. */
export async function standingOf(run: Run, pairing: Pairing, takes: Takes): Promise<Standing> {
  const { check, stem, expectation, expected } = pairing;
  const comparison = takes.kind === 'new' ? undefined : takes.comparison;
  const share = comparison?.share ?? 0;
  const standing: Standing = {
    status: takes.kind === 'matches' && share > 0 ? 'changed' : STATUSES[takes.kind],
    share,
    images: {},
    ...(takes.kind === 'flaky' && {
      regions: takes.odd.comparison?.regions,
      oddImages: run.files.saveImages(`${stem}-first-take`, {
        baseline: expected?.png,
        current: takes.odd.png,
        diff: takes.odd.comparison?.diff,
      }),
    }),
  };
  if (comparison?.share === 0) return standing;

  // Taking the fingerprint costs a page, so it waits until a picture has to be stamped.
  const renderer = await pairing.renderer();
  const current = stamp(takes.take, { key: check.key, renderer, spec: check.spec });
  const { regions, diff } = comparison ?? {};
  if (takes.kind === 'unstable') {
    const where = listSome(takes.comparison.regions.map(describeRect), 3);
    return {
      ...standing,
      regions,
      images: run.files.saveImages(stem, { baseline: takes.earlier, current, diff }, 'earlier'),
      error: `The page is unstable: it does not hold still between pictures. The moving region is ${where}. Mask it with "ignore", or mock what feeds it.`,
    };
  }
  run.notify(await expectation.doubt(expected, renderer));
  return {
    ...standing,
    regions,
    images: run.files.saveImages(stem, { baseline: expected?.png, current, diff }),
    candidateHash: sha256(current),
    changes:
      regions &&
      (await run.session.images.explain({
        regions,
        before: expected?.snapshot(),
        // As it is stored, with the secrets taken out.
        after: decodePicture(current).snapshot(),
      })),
  };
}

function stamp({ png, maskSizes, snapshot }: Take, metadata: Omit<Metadata, 'version'>): Buffer {
  return encodePicture(
    png,
    { ...metadata, maskSizes: maskSizes.length > 0 ? maskSizes : undefined },
    snapshot,
  );
}
