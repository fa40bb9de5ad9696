const LINK_WITH_LIST = /<a(\s[^<>]*>(?:(?!<\/?a\b)[^])*<\/a>)\{:([^{}<>\n]*)\}/g;
const ATTRIBUTE = /([a-z][\w:-]*)(?:=(?:"([^"]*)"|'([^']*)'|([^\s"']+)))?/gi;

/** Moves the attributes of `[text](url){:target="_blank"}` into the link. Other text in braces stays. */
export function applyLinkAttributes(html: string): string {
  return html.replace(LINK_WITH_LIST, (whole, rest: string, escaped: string) => {
    const list = escaped.replaceAll('&quot;', '"').replaceAll('&#39;', "'");
    if (list.trim() === '' || list.replace(ATTRIBUTE, '').trim() !== '') return whole;
    const attributes = [...list.matchAll(ATTRIBUTE)].map(
      ([, name, ...values]) => ` ${name}="${values.join('').replaceAll('"', '&quot;')}"`,
    );
    // Of two attributes with one name, the first counts.
    return `<a${attributes.join('')}${rest}`;
  });
}
