import { overlaps, type Rect } from '../../../model/rect.js';
import { cutLater } from '../cuts.js';
import { isSecretField, paintedChildren } from '../dom/tree.js';
import { masked } from '../prepare/masks.js';
import { MAX_SNAPSHOT_ELEMENTS, type ElementSnapshot, type SnapshotElement } from '../protocol.js';
import { imageName, PAINTING_STYLES, paintingStyles } from './painting-styles.js';
import { styleRules } from './style-rules.js';
import { variables } from './variables.js';

const MAX_TEXT = 2000;
const NEVER_PAINTED = /^(head|script|style|link|meta|template|noscript|source|track|title|input)$/;

/** What the entries of the last snapshot stand for. */
export const snapshotted: [Element, pseudo?: string][] = [];

/** The boxes, texts and styles under `root`, placed as in a screenshot of `clip`. */
export function snapshot(root: Element, clip: Rect, covered: Rect[]): ElementSnapshot {
  const styles = new Map<string, number>();
  const elements: SnapshotElement[] = [];
  snapshotted.length = 0;
  const add = (entry: Omit<SnapshotElement, 'style'>, values: string[]): number => {
    const key = JSON.stringify(values);
    if (!styles.has(key)) styles.set(key, styles.size);
    return elements.push({ ...entry, style: styles.get(key) ?? 0 }) - 1;
  };

  const visit = (element: Element, parent: number): void => {
    const { display } = getComputedStyle(element);
    if (elements.length >= MAX_SNAPSHOT_ELEMENTS || masked.has(element)) return;
    const isHidden = display === 'none';
    if (
      isHidden ? NEVER_PAINTED.test(element.localName) : display !== 'contents' && !element.checkVisibility()
    )
      return;
    const rect = element.getBoundingClientRect();
    const place = { x: rect.x - clip.x, y: rect.y - clip.y, width: rect.width, height: rect.height };
    const box = Object.values(place).map((value) =>
      Math.round(value * devicePixelRatio),
    ) as SnapshotElement['box'];
    const isPrivate = isHidden || covered.some((cover) => overlaps(cover, place));
    const index = add(
      {
        parent,
        tag: element.localName,
        id: element.getAttribute('id') || undefined,
        classes: element.getAttribute('class')?.trim().replace(/\s+/g, ' ') || undefined,
        text: (!isPrivate && ownText(element)) || undefined,
        image: element instanceof HTMLImageElement && !isPrivate ? imageName(element.currentSrc) : undefined,
        box,
      },
      paintingStyles(element),
    );
    snapshotted.push([element]);
    if (isHidden) return;
    for (const pseudo of ['::before', '::after']) {
      const { content } = getComputedStyle(element, pseudo);
      if (content === 'none' || content === 'normal') continue;
      const text = isPrivate || content.includes('url(') ? undefined : content.replace(/^"|"$/g, '');
      add({ parent: index, tag: pseudo, text, box }, paintingStyles(element, pseudo));
      snapshotted.push([element, pseudo]);
    }
    for (const child of paintedChildren(element)) if (child instanceof Element) visit(child, index);
  };

  visit(root, -1);
  const { rules, sheets } = styleRules();
  return {
    properties: PAINTING_STYLES,
    styles: [...styles.keys()].map((key) => JSON.parse(key) as string[]),
    elements,
    sheets: sheets.map(imageName),
    variables: variables(rules),
  };
}

function ownText(element: Element): string {
  if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement) {
    return isSecretField(element) ? '' : cutLater(element.value || element.placeholder, MAX_TEXT);
  }
  if (element instanceof HTMLSelectElement) return element.selectedOptions[0]?.text ?? '';
  const text = paintedChildren(element).map((node) => (node instanceof Text ? node.data : ' '));
  return cutLater(text.join('').replace(/\s+/g, ' ').trim(), MAX_TEXT);
}
