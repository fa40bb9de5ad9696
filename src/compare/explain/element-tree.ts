import { crc32 } from 'node:zlib';
import type { ElementSnapshot, SnapshotElement } from '../../capture/page/protocol.js';
import { shorten } from '../../messages/wording.js';
import type { Rect } from '../../model/rect.js';

export interface ElementNode extends Omit<SnapshotElement, 'parent' | 'style' | 'box'> {
  /** Its place in the snapshot. */
  index: number;
  parent?: ElementNode;
  children: ElementNode[];
  box: Rect;
  style: Map<string, string>;
  /** Equal for elements with the same markup, all the way down. */
  signature: number;
  /** The same, by their tags alone. */
  shape: number;
}

export function buildTree({ properties, styles, elements }: ElementSnapshot): ElementNode | undefined {
  const maps = styles.map((values) => new Map(properties.map((name, index) => [name, values[index] ?? ''])));
  const nodes: ElementNode[] = [];
  for (const { parent, style, box, ...own } of elements) {
    const [x, y, width, height] = box;
    const node = {
      ...own,
      index: nodes.length,
      parent: nodes[parent],
      children: [],
      box: { x, y, width, height },
      style: maps[style] ?? new Map<string, string>(),
      signature: 0,
      shape: 0,
    };
    nodes[parent]?.children.push(node);
    nodes.push(node);
  }
  for (const node of nodes.toReversed()) {
    node.shape = crc32([node.tag, ...node.children.map((child) => child.shape)].join());
    node.signature = crc32(
      [selectorOf(node), node.text, node.image, ...node.children.map((child) => child.signature)].join('\n'),
    );
  }
  return nodes[0];
}

/** Such as `button#pay.buy.large`. */
export function selectorOf({ tag, id, classes, parent }: ElementNode, mostClasses = Infinity): string {
  if (tag.startsWith('::') && parent) return selectorOf(parent, mostClasses) + tag;
  const names = classes?.split(' ').slice(0, mostClasses) ?? [];
  return tag + (id ? `#${id}` : '') + names.map((name) => `.${name}`).join('');
}

/** The first words in an element, by which a reader knows it. */
export function captionOf(node: ElementNode): string {
  const firstText = (inner: ElementNode): string | undefined => {
    if (inner.tag.startsWith('::')) return undefined;
    if (inner.text) return inner.text;
    for (const child of inner.children) {
      const text = firstText(child);
      if (text) return text;
    }
    return undefined;
  };
  const text = /^(html|body)$/.test(node.tag) ? undefined : firstText(node);
  return text ? ` "${shorten(text, 40)}"` : '';
}
