// A change fingerprint tells one change of a page from any other, in one line of text. docs/against.md describes it.
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { maskedRects } from '../../check/comparers/pixels.js';
import type { ChangedBand } from '../../compare/changed-bands.js';
import { judgeFindings, knownOf } from '../../compare/findings.js';
import type { ImageWorkers } from '../../compare/image-workers.js';
import { contentChanges } from '../../compare/off-screen/content-changes.js';
import { sha256 } from '../../system/hash.js';
import type { PageChange } from './page-change.js';
import { hashResponses, type EditMemory } from './response-edits.js';

/** The fingerprint of a route that the base has, and the site no longer. */
export const REMOVED = 'removed';
/** The fingerprint of a state that a route has on the base, and on the site no longer. */
export const LOST = 'lost';

const VERSION = 'v2';
const UNKNOWN = 'x';
const HASH_LENGTH = 12;
const PLACE_LENGTH = 8;
const FIELDS = [
  'settings',
  'renderer',
  'before',
  'after',
  'rest',
  'responses',
  'editAbove',
  'editBelow',
  'bands',
] as const;
type Fields = Record<(typeof FIELDS)[number], string>;

/** What two fingerprints tell of each other. Where they cannot tell, `reason` says what has changed in between. */
export type Likeness = { kind: 'same' } | { kind: 'other' | 'unknown'; reason: string };

export async function fingerprintOf(
  change: PageChange,
  images: ImageWorkers,
  memory: EditMemory,
): Promise<string> {
  const { check, renderer } = change;
  const [before, after] = [change.before.attempt, change.after.attempt];
  const [responses, bands] = await Promise.all([
    hashResponses(change, memory),
    images.changedBands({
      before: before.png,
      after: after.png,
      ignore: maskedRects(check.masks, after.scale),
    }),
  ]);
  const fields: Fields = {
    settings: hashOf([
      check.id,
      check.masks,
      check.threshold,
      check.state,
      Object.keys(after.inspection ?? {}),
    ]),
    renderer: hashOf(renderer),
    before: hashOf(sha256(before.png)),
    after: hashOf(sha256(after.png)),
    rest: hashOf(changesBesidePixels(before, after)),
    responses: hashOf(responses?.all),
    editAbove: hashOf(responses?.edits[0]),
    editBelow: hashOf(responses?.edits[1]),
    bands: bands?.map(wordOfBand).join('+') ?? UNKNOWN,
  };
  return [VERSION, ...FIELDS.map((name) => fields[name])].join('_');
}

/** `allowsNoise` is for a check with a threshold, whose screenshots may differ a little from run to run. */
export function compareFingerprints(accepted: string, found: string, allowsNoise: boolean): Likeness {
  if (accepted === found) return { kind: 'same' };
  const [then, now] = [fieldsOf(accepted), fieldsOf(found)];
  if (!then || !now) return { kind: 'other', reason: 'it was for another kind of change.' };
  const agree = (name: keyof Fields): boolean => now[name] !== UNKNOWN && then[name] === now[name];

  if (!agree('settings'))
    return { kind: 'other', reason: "the check's masks, threshold, steps or plugins have changed since." };
  if (agree('responses')) return { kind: 'same' };
  // Where the base is drawn just as it was, the pixels have the last word.
  const isBaseAsThen = agree('renderer') && agree('before');
  if (isBaseAsThen && !agree('after') && !allowsNoise)
    return { kind: 'other', reason: 'the page has changed again since.' };
  const hasSamePixels = (isBaseAsThen && agree('after')) || hasSameBands(then.bands, now.bands);
  if (hasSamePixels && agree('rest')) return { kind: 'same' };
  if (agree('editAbove') || agree('editBelow')) return { kind: 'same' };

  if (isBaseAsThen) return { kind: 'unknown', reason: 'the page has changed again since.' };
  const since = agree('renderer')
    ? 'the base has changed since'
    : 'it was made with another browser or other fonts';
  return {
    kind: 'unknown',
    reason: `${since}, and neither the changed pixels nor the edits of the page's files are the ones that were seen.`,
  };
}

function fieldsOf(fingerprint: string): Fields | undefined {
  const [version, ...values] = fingerprint.split('_');
  if (version !== VERSION || values.length !== FIELDS.length) return undefined;
  return Object.fromEntries(FIELDS.map((name, index) => [name, values[index]])) as Fields;
}

function hashOf(value: unknown): string {
  return value === undefined ? UNKNOWN : sha256(JSON.stringify(value)).slice(0, HASH_LENGTH);
}

function wordOfBand({ pixels, places }: ChangedBand): string {
  return [pixels.slice(0, HASH_LENGTH), ...places.map((place) => place.slice(0, PLACE_LENGTH))].join('.');
}

/** All bands must be there, and no other: half of an accepted move would be a removal that nobody saw. */
function hasSameBands(accepted: string, found: string): boolean {
  const [then, now] = [accepted.split('+'), found.split('+')];
  if (found === UNKNOWN || then.length !== now.length) return false;
  return now.every((word, index) => {
    const [pixels, ...places] = word.split('.');
    const [acceptedPixels, ...acceptedPlaces] = (then[index] ?? '').split('.');
    const isInPlace =
      places.length === 0 || places.some((place, side) => place && place === acceptedPlaces[side]);
    return pixels === acceptedPixels && isInPlace;
  });
}

/** Every difference that the screenshots themselves do not show. Unlike a comparison's lists, this one has no limit. */
function changesBesidePixels(before: Attempt, after: Attempt): unknown[] {
  const [oldFacts, newFacts] = [factsOf(before), factsOf(after)];
  const texts = contentChanges(before.offScreen?.contents ?? [], after.offScreen?.contents ?? []);
  const findings = judgeFindings(after.inspection, knownOf(before.inspection));
  return [
    withoutEach(oldFacts, newFacts),
    withoutEach(newFacts, oldFacts),
    texts.map(({ from, to }) => [from, to]),
    findings
      .filter(({ level }) => level === 'error')
      .map(({ key }) => key)
      .sort(),
  ];
}

function factsOf({ offScreen, errors = [], redirectsTo }: Attempt): string[] {
  const { containers = [], bars = [], scrolling } = offScreen ?? {};
  return [
    `redirects to ${redirectsTo}`,
    `is locked ${scrolling === 'locked'}`,
    ...errors.map((error) => `error ${error}`),
    ...bars.map(({ selector }) => `sticks ${selector}`),
    ...containers.flatMap(({ selector, screenshots = [] }) => [
      `scrolls ${selector}`,
      ...screenshots.map(({ position, png }) => `shows ${selector} ${position} ${sha256(png)}`),
    ]),
  ];
}

/** Takes one of `items` away for each equal one of `others`. */
function withoutEach(items: string[], others: string[]): string[] {
  const left = [...items];
  for (const other of others) if (left.includes(other)) left.splice(left.indexOf(other), 1);
  return left.sort();
}
