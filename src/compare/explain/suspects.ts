// What differs between the elements of two screenshots. Which of it accounts for their pixels is settled later.
import type { ElementSnapshot, Reversal } from '../../capture/page/protocol.js';
import { shorten } from '../../messages/wording.js';
import { contains, grown, isSameRect, overlaps, type Rect } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import { buildTree, captionOf, selectorOf, type ElementNode } from './element-tree.js';
import { excerpts } from './excerpts.js';
import { isHidden, matchElements, type Match } from './match-elements.js';
import { movesThings, partsOf, styleCauses } from './style-causes.js';

/** How far from its box an element may paint, as with a shadow. */
export const REACH = 24;
const IMAGE_TAGS = /^(img|canvas|video|svg|iframe|object|embed)$/;
/** A drawing up to this size is an icon or a logo, and the same one on every page. */
const ICON_SIDE = 200;

export interface Difference {
  regions: Rect[];
  before?: ElementSnapshot;
  after?: ElementSnapshot;
}

/** One element that a suspect concerns. */
export interface Instance {
  element: string;
  caption: string;
  area: Rect;
  /** How to take the change back in the live page, if it can be. */
  reversal?: Reversal;
  /** All its classes, and those that came and went. */
  classes?: { all: string; added: string[]; removed: string[] };
}

/** One change, with all the elements that have it. */
export interface Suspect extends Pick<Change, 'kind' | 'property' | 'from' | 'to'> {
  /** Equal for the same change on another page. Missing if it can be of this page alone. */
  key?: string;
  instances: Instance[];
  movesThings: boolean;
  /** By its place alone: it lies at changed pixels, or its own box has changed. */
  isLikely: boolean;
}

export interface Suspects {
  changes: Suspect[];
  /** The innermost elements that changed size, for when nothing else moves things. */
  resized: Suspect[];
  hasMoved: boolean;
  /** For each region: whether a childless element that stayed in place holds it, and if that is an image, its suspect. */
  places: { region: Rect; isInPlace: boolean; image?: Suspect }[];
}

interface FoundSuspect extends Pick<Suspect, 'kind' | 'property' | 'from' | 'to' | 'movesThings'> {
  node: ElementNode;
  before?: ElementNode;
  reversal?: Omit<Reversal, 'index'>;
}

export function findSuspects({ regions, ...snapshots }: Difference): Suspects {
  const [before, after] = [snapshots.before, snapshots.after].map(
    (snapshot) => snapshot && buildTree(snapshot),
  );
  const matches = before && after ? matchElements(before, after) : [];
  const hasMoved = matches.some(
    (match) => match.before && match.after && !isSameRect(match.before.box, match.after.box),
  );
  const isNear = ({ node, before: was }: FoundSuspect): boolean =>
    /^(html|body)$/.test(node.tag) ||
    regions.some((region) => [node, was].some((one) => one && overlaps(grown(one.box, REACH), region)));
  const visible = matches
    .flatMap(changesOf)
    .filter((found) => (found.movesThings && hasMoved) || isNear(found));
  const hasOtherCause = visible.some((found) => found.movesThings && !isMeasured(found));
  const isLikely = (found: FoundSuspect): boolean =>
    isNear(found) ||
    found.kind === 'removed' ||
    (found.before !== undefined && sizeOf(found.before) !== sizeOf(found.node));

  const places = regions.map((region) => {
    // Boxes are rounded, so they may be a pixel short.
    const { before: was, after: node } =
      matches.findLast((match) => match.after && contains(grown(match.after.box, 1), region)) ?? {};
    const hasStayed = was && node && isSameRect(was.box, node.box);
    const image =
      hasStayed && IMAGE_TAGS.test(node.tag)
        ? grouped([{ kind: 'image', node, movesThings: false }], isLikely)[0]
        : undefined;
    return { region, isInPlace: Boolean(hasStayed && node.children.length === 0), image };
  });
  return {
    changes: grouped(
      visible.filter((found) => !hasOtherCause || !isMeasured(found)),
      isLikely,
    ),
    resized: grouped(resizes(matches).filter(isNear), isLikely),
    hasMoved,
    places,
  };
}

/** Scripts write the sizes that they measure into styles, in fractions of a pixel that nobody would type. */
function isMeasured({ kind, property = '', from = '', to = '' }: FoundSuspect): boolean {
  return (
    kind === 'style' && /^(width|height|top|left|transform)$/.test(property) && /\.\d{2,}px/.test(from + to)
  );
}

function changesOf({ before, after, parent, isWrapper }: Match): FoundSuspect[] {
  if (!before || !after) {
    const node = (after ?? before) as ElementNode;
    if (isHidden(node) || (isWrapper && !hasLookOfItsOwn(node))) return [];
    const reversal = after && { styles: { display: isWrapper ? 'contents' : 'none' } };
    return [{ kind: after ? 'added' : 'removed', node, movesThings: true, reversal }];
  }
  const node = isHidden(after)
    ? { ...after, box: before.box, text: before.text, children: before.children }
    : after;
  const base = { node, before, movesThings: true };
  const found = styleCauses(before, after, parent).map((change): FoundSuspect => ({
    ...base,
    kind: 'style',
    ...change,
    movesThings: movesThings(change.property),
    reversal: {
      styles: Object.fromEntries([...before.style].filter(([name]) => partsOf(change.property, name))),
    },
  }));
  if (isHidden(before) || isHidden(after)) return found;
  if (before.text !== after.text) {
    const isPlain = [before, after].every(({ children }) =>
      children.every(({ tag }) => tag.startsWith('::')),
    );
    const reversal = isPlain ? { text: before.text ?? '' } : undefined;
    found.push({
      ...base,
      kind: 'text',
      property: 'text',
      ...excerpts(before.text ?? '', after.text ?? ''),
      reversal,
    });
  }
  if (before.image !== after.image)
    found.push({
      ...base,
      kind: 'image',
      property: 'src',
      from: before.image,
      to: after.image,
      movesThings: before.box.height !== after.box.height,
    });
  return found;
}

function hasLookOfItsOwn({ style, parent }: ElementNode): boolean {
  const isPlain = (value: string): boolean =>
    /^(|0px|auto|none|normal|static|block|contents|rgba\(0, 0, 0, 0\))$/.test(value);
  const shapes =
    /^(margin|padding|border-\w+-width|background-(color|image)|(max-)?(width|height)|box-shadow|display|position|float|transform)/;
  return (
    /flex|grid/.test(parent?.style.get('display') ?? '') ||
    [...style].some(([name, value]) => shapes.test(name) && !isPlain(value))
  );
}

const sizeOf = ({ box }: ElementNode): string => `${box.width}×${box.height}`;

function resizes(matches: Match[]): FoundSuspect[] {
  const resized = matches.flatMap(({ before, after }) =>
    before && after && sizeOf(before) !== sizeOf(after) && !after.tag.startsWith('::')
      ? { before, after }
      : [],
  );
  const parents = new Set(resized.map(({ after }) => after.parent));
  return resized
    .filter(({ after }) => !parents.has(after))
    .map(({ before, after }) => ({
      kind: 'resized',
      node: after,
      before,
      property: 'size',
      from: sizeOf(before),
      to: sizeOf(after),
      movesThings: true,
    }));
}

/** One rule usually changes many elements in the same way. They are one suspect, and the likely ones come first. */
function grouped(all: FoundSuspect[], isLikely: (found: FoundSuspect) => boolean): Suspect[] {
  const groups = new Map<string, Suspect>();
  for (const found of [...all.filter(isLikely), ...all.filter((one) => !isLikely(one))]) {
    const { kind, property, from, to, node, movesThings: moves } = found;
    const id = JSON.stringify([kind, property, from, to, kind === 'style' || selectorOf(node)]);
    const suspect = groups.get(id) ?? {
      kind,
      property,
      from,
      to,
      key: keyOf(found),
      instances: [],
      movesThings: moves,
      isLikely: isLikely(found),
    };
    groups.set(id, suspect);
    suspect.instances.push(instanceOf(found));
  }
  return [...groups.values()];
}

function keyOf({ kind, property, from, to, node }: FoundSuspect): string | undefined {
  if (kind === 'style' || kind === 'text' || property === 'src')
    return JSON.stringify([kind, property, from, to]);
  // Two pages may each have a canvas of one name, and draw different things on it.
  const isIcon = node.tag === 'svg' && Math.max(node.box.width, node.box.height) <= ICON_SIDE;
  return kind === 'image' && node.image === undefined && !isIcon
    ? undefined
    : JSON.stringify([kind, selectorOf(node), node.image, captionOf(node), kind === 'resized' && [from, to]]);
}

function instanceOf({ kind, node, before, reversal }: FoundSuspect): Instance {
  const [was = [], is = []] = [before, node].map((one) =>
    (one?.tag.startsWith('::') ? one.parent : one)?.classes?.split(' '),
  );
  const [added, removed] = [
    is.filter((name) => !was.includes(name)),
    was.filter((name) => !is.includes(name)),
  ];
  return {
    element: shorten(selectorOf(node, 4), 100),
    caption: kind === 'text' ? '' : captionOf(node),
    area: node.box,
    reversal: reversal && { index: node.index, ...reversal },
    classes:
      kind === 'style' && added.length + removed.length > 0
        ? { all: is.join(' '), added, removed }
        : undefined,
  };
}
