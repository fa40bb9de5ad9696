import { count, oneLine, shorten } from '../../messages/wording.js';
import { describeRect, grown, intersection, overlaps, sizeOf, type Rect } from '../../model/rect.js';
import type { Change, Source } from '../../model/results.js';
import { sha256 } from '../../system/hash.js';
import { REACH, type Suspect, type Suspects } from './suspects.js';

const MAX_CHANGES = 30;
/** Of the box of a text, about this much is ink. */
const INK = 0.2;

/** What the author changed to bring a style about. */
export interface Origin {
  source?: Source;
  token?: { name: string; from?: string; to: string };
  classes?: { added: string[]; removed: string[] };
}

/** The suspects that have one origin, and so are one cause. */
export interface Cause extends Origin {
  suspects: [Suspect, ...Suspect[]];
  /** How many pixels it explains, and where, if it was undone in the live page. */
  pixels?: number;
  regions?: Rect[];
}

export function causesOf(suspects: Suspect[], originOf: (suspect: Suspect) => Origin | undefined): Cause[] {
  const causes = new Map<unknown, Cause>();
  for (const suspect of suspects) {
    const origin = originOf(suspect) ?? {};
    const key = keyOfOrigin(origin) ?? suspect;
    const cause = causes.get(key);
    if (cause) cause.suspects.push(suspect);
    else causes.set(key, { ...origin, suspects: [suspect] });
  }
  return [...causes.values()];
}

function keyOfOrigin({ token, classes }: Origin): string | undefined {
  return token ? JSON.stringify([token.name, token.to]) : classes && JSON.stringify(classes);
}

/** By its place alone: how many changed pixels a cause may explain. */
export function guessPixels({ suspects }: Cause, regions: Rect[]): number {
  const shares = suspects.flatMap(({ kind, property, instances }) =>
    instances.map(({ area }) => {
      const size =
        kind === 'removed' ? sizeOf([area]) : sizeOf(regions.map((region) => intersection(area, region)));
      return kind === 'image' || /^background/.test(property ?? '') ? size : size * INK;
    }),
  );
  return shares.reduce((sum, share) => sum + share, 0);
}

/** The proven causes, those that explain the most pixels first, and then the regions that have none. `subject` names the page. */
export function tellCauses(
  proven: Cause[],
  { resized, hasMoved, places }: Suspects,
  subject: string,
): Change[] {
  const moves = (all: Cause[]): boolean =>
    all.some(({ suspects }) => suspects.some((one) => one.movesThings));
  const causes = [...proven, ...(moves(proven) ? [] : causesOf(resized, () => undefined))];
  const isLaidOutAnew = hasMoved && moves(causes);
  const accountsFor = ({ suspects, regions }: Cause, region: Rect): boolean =>
    regions?.some((own) => overlaps(own, region)) ??
    suspects.some(({ instances }) =>
      instances.some(
        ({ element, area }) => /^(html|body)\b/.test(element) || overlaps(grown(area, REACH), region),
      ),
    );

  const unknown: Change[] = [];
  for (const { region, isInPlace, image } of places) {
    if (causes.some((cause) => accountsFor(cause, region)) || (isLaidOutAnew && !isInPlace)) continue;
    if (image) causes.push({ suspects: [image] });
    else unknown.push({ kind: 'region', description: `${describeRect(region)} changed`, region });
  }
  const regions = places.map(({ region }) => region);
  const ranked = causes
    .map((cause) => ({ cause, pixels: cause.pixels ?? guessPixels(cause, regions) }))
    .sort((a, b) => b.pixels - a.pixels);
  return [...ranked.map(({ cause }) => changeOf(cause, subject)), ...unknown].slice(0, MAX_CHANGES);
}

function changeOf(cause: Cause, subject: string): Change {
  const { suspects, source, token, classes } = cause;
  const [{ kind, key, instances, ...first }] = suspects;
  const { element = '', caption = '', area = { x: 0, y: 0, width: 0, height: 0 } } = instances[0] ?? {};
  const elements = suspects
    .flatMap((one) => one.instances)
    .map((one, index) => one.reversal?.index ?? `at ${index}`);
  const others = new Set(elements).size - 1;
  const { property, from, to } = token
    ? { property: token.name, from: token.from ?? first.from, to: token.to }
    : first;
  const show = (value = ''): string => (kind === 'text' ? `"${value}"` : shorten(value, 120));
  const effect = property
    ? `${property} ${show(from)} → ${show(to)}`
    : kind === 'image'
      ? 'its content changed'
      : kind;
  const what = classes ? `class ${classChange(classes)} (${effect})` : effect;
  return {
    kind,
    description: oneLine(
      `${element}${caption}${others > 0 ? ` and ${count(others, 'other')}` : ''}: ${what}`,
    ),
    element,
    property,
    from,
    to,
    region: area,
    cause: sha256(keyOfOrigin(cause) ?? key ?? subject + element).slice(0, 12),
    ...(source && { source }),
    ...(classes && { classes }),
  };
}

function classChange({ added, removed }: NonNullable<Origin['classes']>): string {
  if (added.length > 0 && removed.length > 0) return `${removed.join(' ')} → ${added.join(' ')}`;
  return added.length > 0 ? `${added.join(' ')} added` : `${removed.join(' ')} removed`;
}
