const SIDES = ['top', 'right', 'bottom', 'left'];

/** Read as the browser resolved them. */
const RESOLVED = [
  ...['color', 'background-color', 'background-image', 'background-position', 'background-size', 'opacity'],
  ...[
    'font-family',
    'font-size',
    'font-weight',
    'font-style',
    'line-height',
    'letter-spacing',
    'word-spacing',
  ],
  ...['text-align', 'text-transform', 'text-indent', 'text-decoration-line', 'text-shadow', 'white-space'],
  ...SIDES.flatMap((side) => [`border-${side}-width`, `border-${side}-style`, `border-${side}-color`]),
  ...['border-radius', 'box-shadow', 'outline-style', 'filter', 'visibility', 'fill', 'stroke', 'object-fit'],
  ...['display', 'position', 'float', 'overflow', 'vertical-align', 'list-style-type', 'z-index'],
  ...['flex-direction', 'flex-wrap', 'justify-content', 'align-items', 'gap', 'order'],
];

/** Resolved, these follow from the layout. As written (`auto`, `50%`) they change only when someone changes them. */
const AS_WRITTEN = [
  ...SIDES.flatMap((side) => [`margin-${side}`, `padding-${side}`, side]),
  ...[
    'width',
    'height',
    'min-width',
    'min-height',
    'max-width',
    'max-height',
    'transform',
    'grid-template-columns',
  ],
];

export const PAINTING_STYLES = [...RESOLVED, ...AS_WRITTEN];

/** The values of `PAINTING_STYLES`. */
export function paintingStyles(element: Element, pseudo?: string): string[] {
  const style = getComputedStyle(element, pseudo);
  // Firefox has no typed styles, and no browser has them for pseudo-elements.
  const typed = pseudo ? undefined : (element as Partial<Element>).computedStyleMap?.();
  const asWritten = (name: string): string =>
    typed?.get(name)?.toString() ??
    (/^(padding|min|max|margin-(top|bottom))/.test(name) ? style.getPropertyValue(name) : '');
  const resolved = (name: string): string => {
    const value = style.getPropertyValue(name);
    return name === 'background-image'
      ? value.replace(/url\("(.*?)"\)/g, (_, url: string) => `url(${imageName(url)})`)
      : value;
  };
  return [...RESOLVED.map(resolved), ...AS_WRITTEN.map(asWritten)];
}

/** Without origin or query, which vary and may hold secrets. Inline data is reduced to a checksum. */
export function imageName(url: string): string {
  if (url.startsWith('blob:')) return 'blob:';
  if (!url.startsWith('data:')) return url.replace(location.origin, '').replace(/[?#].*/, '');
  let sum = 0;
  for (let index = 0; index < url.length; index++) sum = (Math.imul(sum, 31) + url.charCodeAt(index)) | 0;
  return `data:${(sum >>> 0).toString(16)}`;
}
