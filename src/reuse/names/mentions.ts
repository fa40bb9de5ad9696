// Whether a file's text can tell the old address of a renamed file from the new one.
import { lastPart, resolve } from './renames.js';

const ADDRESS_SIGN = /[\w@$~%+./:[\]-]/;
const MAX_ADDRESS = 2000;
/** Vite's dev server tells its client the bare path of a module, and loads nothing by it. */
const HOT_CONTEXT = '__vite__createHotContext("';
/** As in `link[href$="a.css"]`, in a stylesheet or in a string for `querySelector`. */
const ADDRESS_SELECTOR = /\[[\s*|]{0,9}(?:src|href)\s{0,9}([~|^$*]?)=\s{0,9}\\?["']?([^\]"'\s]{0,300})/gi;
/** An escape in the name of an attribute selector. */
const ESCAPED_ATTRIBUTE = /(?<!\\)\[[\s*|]{0,9}[a-z]{0,3}\\/i;
/** `import.meta`, unless it is used only to find another file, or for Vite's own fields. */
const OWN_ADDRESS =
  /import(?<!new URL\([^(),]{1,300}, ?import)\s{0,9}\.\s{0,9}meta\b(?!\.(hot|env|resolve)\b)/;

/** Whether the file at the URL `from` may still lead to the old address, and so not to the new one. */
export function leadsTo(text: string, from: string, before: string, after: string): boolean {
  const name = lastPart(before);
  const hasGainedQuery = after.startsWith(`${before}?`);
  if (!hasGainedQuery) return text.includes(name);
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    const end = at + name.length;
    if (/[\w.?-]/.test(text[end] ?? '')) continue;
    let start = at;
    while (at - start < MAX_ADDRESS && ADDRESS_SIGN.test(text[start - 1] ?? '')) start--;
    if (at - start === MAX_ADDRESS) return true;
    const address = text.slice(start, end);
    // A script may also resolve an address against the page, or against a `<base>`.
    const mayLead =
      resolve(address, from) === before || (!address.startsWith('.') && before.endsWith(address));
    if (mayLead && !text.endsWith(HOT_CONTEXT, start)) return true;
  }
  return false;
}

/** Whether an attribute selector in the text may match one of two addresses and not the other. */
export function selectsBy(text: string, isStylesheet: boolean, before: string, after: string): boolean {
  if (isStylesheet && ESCAPED_ATTRIBUTE.test(text)) return true;
  const [old = '', now = ''] = [before, after].map((url) => url.toLowerCase());
  for (const [, operator, written = ''] of text.matchAll(ADDRESS_SELECTOR)) {
    const value = written.replace(/\\$/, '').toLowerCase();
    if (/\\[\da-f]/.test(value)) return true;
    // The folder is the same on both sides, however the page writes it.
    const part = lastPart(value.replaceAll('\\', ''));
    if (old.endsWith(part) !== now.endsWith(part) && operator !== '^' && operator !== '*') return true;
    const holds = (url: string): boolean =>
      operator === '*' && !value.includes('/')
        ? lastPart(url).includes(part)
        : lastPart(url).startsWith(part);
    if (holds(old) !== holds(now)) return true;
  }
  return false;
}

export function readsOwnAddress(script: string): boolean {
  return OWN_ADDRESS.test(script);
}
