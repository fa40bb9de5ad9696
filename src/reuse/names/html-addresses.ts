// Where a page's HTML names its scripts and stylesheets. A name anywhere else is text like any other.
import { sha256 } from '../../system/hash.js';

const SPACE = String.raw`[ \t\n\r\f]`;
const TAG_START = new RegExp(String.raw`</?([a-z][a-z\d:._-]*)(?=${SPACE}|[/>])`, 'iy');
const ATTRIBUTE = new RegExp(
  String.raw`(?:${SPACE}|/)*(?:>|([^ \t\n\r\f/>=]+)(?:${SPACE}*=${SPACE}*(?:"([^"]*)"|'([^']*)'|(?!["'])([^ \t\n\r\f>]+)))?)`,
  'dy',
);
/** A comment, a doctype, or a `<` that starts no tag. */
const NO_TAG = /<!--(?:-?>|[^]*?--!?>)|<!doctype[^>]*>|<(?![a-z!/?])/iy;
/** Their content is text, up to their end tag. */
const RAW_TEXT = /^(script|style|textarea|title|xmp|iframe|noembed|noframes|noscript)$/;
const ADDRESS_ATTRIBUTES = new Map([
  ['script', 'src'],
  ['link', 'href'],
]);

/** A page's HTML, with the addresses of its `<script>` and `<link>` elements apart. */
export interface Shape {
  /** The hash of all the rest. */
  rest: string;
  addresses: { name: string; base?: string }[];
}

interface Attribute {
  name: string;
  value: string;
  start: number;
}

/** The search for addresses ends at the first markup that is not known for certain. */
export function shapeOf(html: string): Shape {
  const rest: string[] = [];
  const addresses: Shape['addresses'] = [];
  let copied = 0;
  let base: string | undefined;
  for (const { tag, attributes } of startTags(html)) {
    if (tag === 'base') base ??= attributes.find(({ name }) => name === 'href')?.value;
    const address = attributes.find(({ name }) => name === ADDRESS_ATTRIBUTES.get(tag));
    if (!address || !/\.(m?[jt]sx?|css)(\?|$)/.test(address.value)) continue;
    addresses.push({ name: address.value.replaceAll('&amp;', '&'), base });
    rest.push(html.slice(copied, address.start));
    copied = address.start + address.value.length;
  }
  return { rest: sha256(JSON.stringify([...rest, html.slice(copied)])), addresses };
}

function* startTags(html: string): Generator<{ tag: string; attributes: Attribute[] }> {
  let at = 0;
  const read = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(html);
    if (match) at = pattern.lastIndex;
    return match;
  };
  while ((at = html.indexOf('<', at)) >= 0) {
    if (read(NO_TAG)) continue;
    const isEndTag = html[at + 1] === '/';
    const tag = read(TAG_START)?.[1]?.toLowerCase();
    if (!tag || tag === 'plaintext') return;
    const attributes: Attribute[] = [];
    for (;;) {
      const match = read(ATTRIBUTE);
      if (!match) return;
      if (match[1] === undefined) break;
      const [start, end] = match.indices?.slice(2).find(Boolean) ?? [at, at];
      attributes.push({ name: match[1].toLowerCase(), value: html.slice(start, end), start });
    }
    if (isEndTag) continue;
    yield { tag, attributes };
    if (!RAW_TEXT.test(tag)) continue;
    const start = at;
    if (!read(new RegExp(`(?=</${tag}(?:${SPACE}|[/>]))`, 'gi'))) return;
    // After `<!--`, a script may go on past its end tag.
    if (tag === 'script' && html.slice(start, at).includes('<!--')) return;
  }
}
