import type { ElementSnapshot } from '../../capture/page/protocol.js';
import { count, oneLine, shorten } from '../../messages/wording.js';
import { contains, describeRect, grown, isSameRect, overlaps, type Rect } from '../../model/rect.js';
import type { Change } from '../../model/results.js';
import { buildTree, captionOf, selectorOf, type ElementNode } from './element-tree.js';
import { excerpts } from './excerpts.js';
import { isHidden, matchElements, type Match } from './match-elements.js';
import { movesThings, styleCauses } from './style-causes.js';

/** How far from its box an element may paint, as with a shadow. */
const REACH = 24;
const MAX_CHANGES = 30;
const PICTURE_TAGS = /^(img|canvas|video|svg|iframe|object|embed)$/;

export interface Difference {
  regions: Rect[];
  before?: ElementSnapshot;
  after?: ElementSnapshot;
}

interface Cause extends Pick<Change, 'kind' | 'property' | 'from' | 'to'> {
  node: ElementNode;
  /** The part of the page that it accounts for. */
  area: Rect;
  movesThings: boolean;
}

/** Says what changed between two pictures that differ in `regions`. Causes come first, then unexplained places. */
export function explain({ regions, ...snapshots }: Difference): Change[] {
  const [before, after] = [snapshots.before, snapshots.after].map(
    (snapshot) => snapshot && buildTree(snapshot),
  );
  const matches = before && after ? matchElements(before, after) : [];
  const isNear = (cause: Cause, region: Rect): boolean =>
    /^(html|body)$/.test(cause.node.tag) || overlaps(grown(cause.area, REACH), region);
  const hasMoved = matches.some(
    (match) => match.before && match.after && !isSameRect(match.before.box, match.after.box),
  );
  const visible = matches
    .flatMap(causesOf)
    .filter((cause) => (cause.movesThings && hasMoved) || regions.some((region) => isNear(cause, region)));
  const hasOtherCause = visible.some((cause) => cause.movesThings && !isMeasured(cause));
  const causes = visible.filter((cause) => !hasOtherCause || !isMeasured(cause));
  if (!causes.some((cause) => cause.movesThings)) causes.push(...resizes(matches));

  const isLaidOutAnew = hasMoved && causes.some((cause) => cause.movesThings);
  const unknown: Change[] = [];
  for (const region of regions.filter((region) => !causes.some((cause) => isNear(cause, region)))) {
    // Boxes are rounded, so they may be a pixel short.
    const holder = matches.findLast((match) => match.after && contains(grown(match.after.box, 1), region));
    const isInPlace = holder?.before && holder.after && isSameRect(holder.before.box, holder.after.box);
    if (isLaidOutAnew && !(isInPlace && holder.after?.children.length === 0)) continue;
    if (holder?.after && isInPlace && PICTURE_TAGS.test(holder.after.tag)) {
      causes.push({ kind: 'image', node: holder.after, area: holder.after.box, movesThings: false });
    } else unknown.push({ kind: 'region', description: `${describeRect(region)} changed`, region });
  }
  return [...describeAll(causes), ...unknown].slice(0, MAX_CHANGES);
}

/** Scripts write the sizes that they measure into styles, in fractions of a pixel that nobody would type. */
function isMeasured({ kind, property = '', from = '', to = '' }: Cause): boolean {
  return (
    kind === 'style' && /^(width|height|top|left|transform)$/.test(property) && /\.\d{2,}px/.test(from + to)
  );
}

function causesOf({ before, after, parent }: Match): Cause[] {
  if (!before || !after) {
    const node = (after ?? before) as ElementNode;
    return isHidden(node)
      ? []
      : [{ kind: after ? 'added' : 'removed', node, area: node.box, movesThings: true }];
  }
  const base = {
    node: isHidden(after) ? before : after,
    area: isHidden(after) ? before.box : after.box,
    movesThings: true,
  };
  const causes: Cause[] = styleCauses(before, after, parent).map((change) => ({
    ...base,
    kind: 'style',
    ...change,
    movesThings: movesThings(change.property),
  }));
  if (isHidden(before) || isHidden(after)) return causes;
  if (before.text !== after.text)
    causes.push({
      ...base,
      kind: 'text',
      property: 'text',
      ...excerpts(before.text ?? '', after.text ?? ''),
    });
  if (before.image !== after.image)
    causes.push({
      ...base,
      kind: 'image',
      property: 'src',
      from: before.image,
      to: after.image,
      movesThings: before.box.height !== after.box.height,
    });
  return causes;
}

/** The innermost elements that changed size for no reason that the snapshots show. */
function resizes(matches: Match[]): Cause[] {
  const size = ({ box }: ElementNode): string => `${box.width}×${box.height}`;
  const resized = matches.flatMap(({ before, after }) =>
    before && after && size(before) !== size(after) && !after.tag.startsWith('::') ? { before, after } : [],
  );
  const parents = new Set(resized.map(({ after }) => after.parent));
  return resized
    .filter(({ after }) => !parents.has(after))
    .map(({ before, after }) => ({
      kind: 'resized',
      node: after,
      area: after.box,
      property: 'size',
      from: size(before),
      to: size(after),
      movesThings: true,
    }));
}

/** One rule usually changes many elements in the same way. They are told as one change. */
function describeAll(causes: Cause[]): Change[] {
  const groups = new Map<string, Set<ElementNode>>();
  const firsts = new Map<string, Cause>();
  for (const cause of causes) {
    const key = JSON.stringify([
      cause.kind,
      cause.property,
      cause.from,
      cause.to,
      cause.kind === 'style' || selectorOf(cause.node),
    ]);
    groups.set(key, (groups.get(key) ?? new Set<ElementNode>()).add(cause.node));
    if (!firsts.has(key)) firsts.set(key, cause);
  }
  return [...firsts].map(([key, { kind, node, area, property, from, to }]) => {
    const element = shorten(selectorOf(node, 4), 100);
    const others = (groups.get(key)?.size ?? 1) - 1;
    const subject =
      element +
      (kind === 'text' ? '' : captionOf(node)) +
      (others > 0 ? ` and ${count(others, 'other')}` : '');
    const show = (value = ''): string => (kind === 'text' ? `"${value}"` : shorten(value, 120));
    const what = property
      ? `${property} ${show(from)} → ${show(to)}`
      : kind === 'image'
        ? 'its content changed'
        : kind;
    return { kind, description: oneLine(`${subject}: ${what}`), element, property, from, to, region: area };
  });
}
