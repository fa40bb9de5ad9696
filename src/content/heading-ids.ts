/** What Markdown's headings may hold, and their ids in Scully do not. */
const PUNCTUATION = /[\u2000-\u206F\u2E00-\u2E7F]|(?![_-])[!-/:-@[-`{-~]/g;

/** Makes the function that gives each heading of one document, as HTML, the id that it has in Scully. */
export function headingIds(): (html: string) => string {
  const taken = new Set<string>();
  const lastRepeats = new Map<string, number>();
  return (html) => {
    const text = html
      .replace(/<[^<>]*>/g, '')
      .replace(/&(?:#(\d{1,6})|#x([\da-f]{1,5})|\w+);/gi, (_, decimal?: string, hex?: string) =>
        decimal || hex ? String.fromCodePoint(Number(decimal ?? `0x${hex}`)) : '',
      );
    const stem = text.toLowerCase().trim().replace(PUNCTUATION, '').replace(/\s/g, '-');
    let id = stem;
    let repeat = lastRepeats.get(stem) ?? 0;
    while (taken.has(id)) id = `${stem}-${++repeat}`;
    lastRepeats.set(stem, repeat);
    taken.add(id);
    return id;
  };
}

/** The ids that the links in some HTML lead to, and that none of its elements has. */
export function missingAnchors(html: string): Set<string> {
  const valuesOf = (pattern: RegExp): string[] => [...html.matchAll(pattern)].map(([, value = '']) => value);
  const present = new Set(valuesOf(/<[^<>]*\s(?:id|name)=["']?([^"'\s>]+)/g));
  const wanted = valuesOf(/<a\s[^<>]*?\bhref=["']?#([^"'\s>]+)/g).map(decoded);
  return new Set(wanted.filter((id) => !present.has(id)));
}

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}
