import { findAll } from './tree.js';

/** Puts HTML in front of `<scully-content>`. False if the page has no such element. */
export function injectContent(html: string): boolean {
  const [marker] = findAll('scully-content');
  if (!marker) return false;
  const template = document.createElement('template');
  template.innerHTML = html;
  // Angular scopes a component's styles by this attribute.
  const scopes = marker.getAttributeNames().filter((name) => name.startsWith('_ngcontent'));
  for (const element of template.content.querySelectorAll('*')) {
    for (const name of scopes) element.setAttribute(name, '');
  }
  marker.before(
    document.createComment('scullyContent-begin'),
    template.content,
    document.createComment('scullyContent-end'),
  );
  return true;
}
