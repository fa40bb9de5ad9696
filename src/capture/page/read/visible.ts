// What a visitor can see on the page.
import { allElements, findAll, hasText, isShown, paintedChildren } from '../dom/tree.js';

const PAINTS_ITSELF =
  /^(img|svg|canvas|video|iframe|embed|object|input|textarea|select|button|progress|meter|hr)$/;

/** False for the blank page that a crashed app or an empty answer leaves. A bare background is blank. */
export function showsSomething(): boolean {
  return allElements().some((element) => {
    if (element.localName === 'html' || !element.checkVisibility()) return false;
    if (hasText(element)) return element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    return isShown(element) && (PAINTS_ITSELF.test(element.localName) || isDecorated(element));
  });
}

function isDecorated(element: Element): boolean {
  const { backgroundImage, backgroundColor, borderTopWidth } = getComputedStyle(element);
  const hasContent = ['::before', '::after'].some((pseudo) =>
    /^"./.test(getComputedStyle(element, pseudo).content.slice(0, -1)),
  );
  if (hasContent || backgroundImage.includes('url(')) return true;
  // An app's root often has a colour and fills the screen, also when nothing was rendered into it.
  const { width, height } = element.getBoundingClientRect();
  const isBackdrop =
    element === document.body ||
    (width >= innerWidth && height === innerHeight && /^(root|app|__\w+)$/.test(element.id));
  return (
    !isBackdrop &&
    (backgroundImage !== 'none' || backgroundColor !== 'rgba(0, 0, 0, 0)' || parseFloat(borderTopWidth) > 0)
  );
}

export function visibleText(): string[] {
  const written = (node: Node): string => {
    if (!(node instanceof Element)) return '';
    const { display, visibility } = getComputedStyle(node);
    if (display !== 'contents' && !node.checkVisibility()) return '';
    const parts = paintedChildren(node).map((child) =>
      child instanceof Text && visibility === 'visible' ? child.data : written(child),
    );
    return display === 'inline' && node.localName !== 'br' ? parts.join('') : ` ${parts.join('')} `;
  };
  return [document.body?.innerText ?? '', written(document.documentElement)];
}

export function links(): string[] {
  return findAll('a[href]:not([download]), area[href]:not([download])').flatMap((link) => {
    const href = link.getAttribute('href') ?? '';
    return URL.canParse(href, document.baseURI) ? new URL(href, document.baseURI).href : [];
  });
}
