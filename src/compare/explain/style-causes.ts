import type { ElementNode } from './element-tree.js';
import { isHidden, type Match } from './match-elements.js';

export interface StyleChange {
  property: string;
  from: string;
  to: string;
}

const SIDES = ['top', 'right', 'bottom', 'left'];
const INHERITED =
  /^(color|font-.*|line-height|(letter|word)-spacing|text-(align|transform|indent|shadow)|white-space|visibility|fill|stroke|list-style-type)$/;
const NUMBER = /-?(?<![\d.])[\d.]+(?=px)/g;

/** Whether a change of this property can move other elements. */
export function movesThings(property: string): boolean {
  return !/color|^background|opacity|shadow|radius|outline|filter|visibility|fill|stroke|decoration|z-index|object-fit/.test(
    property,
  );
}

/** Whether a snapshot's property is the one that a change names, or a part of it. */
export function partsOf(changed: string, property: string): boolean {
  if (property === 'border-radius') return changed === property;
  const isWhole = /^(border|margin|padding)/.test(changed);
  return [property, property.replace(/-(top|right|bottom|left)/, '')].some(
    (name) => name === changed || (isWhole && name.startsWith(`${changed}-`)),
  );
}

/** The styles that were changed on an element itself, without those that only followed from another change. */
export function styleCauses(before: ElementNode, after: ElementNode, parent: Match['parent']): StyleChange[] {
  const own = (property: string): StyleChange => changeOf(before, after, property);
  if (isHidden(before) || isHidden(after))
    return isHidden(before) === isHidden(after) ? [] : [own('display')];
  const inherited = (property: string): StyleChange | undefined =>
    parent && changeOf(parent.before, parent.after, property);
  const [color, fontSize] = [own('color'), own('font-size')];

  const isEffect = ({ property, from, to }: StyleChange): boolean => {
    const above = inherited(property);
    if (INHERITED.test(property) && above?.from === from && above.to === to) return true;
    // The children of a flex or grid box become blocks.
    if (property === 'display')
      return above !== undefined && above.from !== above.to && /flex|grid/.test(above.from + above.to);
    if (property !== 'color' && from.replaceAll(color.from, color.to) === to) return true;
    return scalesWith(property === 'font-size' ? above : fontSize, from, to);
  };

  // A property that one of the two browsers did not report is no change.
  const changes = [...after.style.keys()]
    .map(own)
    .filter(({ from, to }) => from !== to && from !== '' && to !== '');
  const causes = [
    ...changes.filter(({ property }) => !/^border-\w+-/.test(property)),
    ...SIDES.flatMap((side) => borderChanges(side, own)),
  ];
  return joinSides(causes.filter((change) => !isEffect(change))).map(({ property, from, to }) => ({
    property,
    from: readable(from),
    to: readable(to),
  }));
}

function changeOf(before: ElementNode, after: ElementNode, property: string): StyleChange {
  return { property, from: before.style.get(property) ?? '', to: after.style.get(property) ?? '' };
}

/** True of a length in `em` when the font size changes. */
function scalesWith(fontSize: StyleChange | undefined, from: string, to: string): boolean {
  const ratio = fontSize ? parseFloat(fontSize.to) / parseFloat(fontSize.from) : 1;
  if (ratio === 1 || from.replace(NUMBER, '') !== to.replace(NUMBER, '')) return false;
  const after = to.match(NUMBER) ?? [];
  return (from.match(NUMBER) ?? []).every(
    (value, index) => Math.abs(Number(value) * ratio - Number(after[index])) < 0.1,
  );
}

/** A border that came or went is one change, and the colour of one that is not drawn is none. */
function borderChanges(side: string, own: (property: string) => StyleChange): StyleChange[] {
  const parts = ['width', 'style', 'color'].map((part) => own(`border-${side}-${part}`));
  const whole = (end: 'from' | 'to'): string =>
    parts[0]?.[end] === '0px' || parts[1]?.[end] === 'none'
      ? 'none'
      : parts.map((part) => part[end]).join(' ');
  const [from, to] = [whole('from'), whole('to')];
  if (from === to) return [];
  return from === 'none' || to === 'none'
    ? [{ property: `border-${side}`, from, to }]
    : parts.filter((part) => part.from !== part.to);
}

/** Four sides that changed alike are written as their shorthand. */
function joinSides(changes: StyleChange[]): StyleChange[] {
  const shorthand = ({ property }: StyleChange): string => property.replace(/-(top|right|bottom|left)/, '');
  return changes.flatMap((change) => {
    const alike = changes.filter(
      (other) =>
        shorthand(other) === shorthand(change) && other.from === change.from && other.to === change.to,
    );
    if (alike.length < SIDES.length) return [change];
    return alike[0] === change ? [{ ...change, property: shorthand(change) }] : [];
  });
}

/** Colours as people write them. */
function readable(value: string): string {
  const hex = (channel: number): string => Math.round(channel).toString(16).padStart(2, '0');
  return value
    .replaceAll('rgba(0, 0, 0, 0)', 'transparent')
    .replace(
      /rgb\((\d+), (\d+), (\d+)\)/g,
      (_, ...channels: string[]) => `#${channels.slice(0, 3).map(Number).map(hex).join('')}`,
    );
}
