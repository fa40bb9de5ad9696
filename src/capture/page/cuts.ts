// A text must lose its secrets before it is cut, and a page must not be told the secrets.
// So the runtime only marks where a text is to be cut, and Node cuts it as the reply arrives.

// Unicode keeps these three for a program's own use.
const START = '\ufdd0';
const MIDDLE = '\ufdd1';
const END = '\ufdd2';
const ANY_MARK = /[\ufdd0-\ufdd2]/g;
const MARKED_TEXT = /\ufdd0(\d+)\ufdd1([^\ufdd0-\ufdd2]*)\ufdd2/g;

/** In the page, in place of `text.slice(0, length)`. The result may be joined with other text. */
export function cutLater(text: string, length: number): string {
  return text.length > length ? `${START}${length}${MIDDLE}${text.replace(ANY_MARK, '')}${END}` : text;
}

/** In Node: parses a reply of the runtime, and cuts each marked text after `redact` has seen all of it. */
export function parseWithCuts(json: string, redact: (text: string) => string): unknown {
  // A reviver makes parsing several times as slow.
  if (!json.includes(START)) return JSON.parse(json);
  const cut = (_: string, length: string, text: string): string => redact(text).slice(0, Number(length));
  return JSON.parse(json, (_, value: unknown) =>
    typeof value === 'string' ? value.replace(MARKED_TEXT, cut) : value,
  );
}
