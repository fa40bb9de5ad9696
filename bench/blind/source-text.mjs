// Ties the text that the witness sees to its place in the HTML file.

/** Matches what holds no plain text, to skip it, or a run of text. It also finds the runs inside a `srcdoc`. */
const RUNS = /<!--[^]*?-->|<(script|style|title|textarea|select)\b[^]*?<\/\1>|(?<=>)([^<>]+)(?=<)/g;

/** The page with a comment after each run of text, which tells where the run starts in the file. */
export const marked = (html) =>
  html.replace(RUNS, (all, _, run, start) => (/[a-z\d]/i.test(run ?? '') ? `${all}<!--@${start}-->` : all));

/** The letters and digits of the run at `start`, with their offsets in the file. */
export function lettersAt(html, start) {
  const run = html.slice(start, html.indexOf('<', start));
  return [...run.matchAll(/&#?\w+;|([a-z\d])/gi)]
    .filter(([, letter]) => letter)
    .map(({ 1: letter, index }) => ({ letter, offset: start + index }));
}

/** Where a `style` attribute can be added to the `<tag>` that the run at `start` follows, if anywhere. */
export function styleOffsetAt(html, start, tag) {
  const open = html.lastIndexOf('<', start - 1);
  const source = html.slice(open, start);
  return /^<([\w-]+)/.exec(source)?.[1] === tag && !/\sstyle\s*=/i.test(source)
    ? open + 1 + tag.length
    : undefined;
}

export function lineAndColumn(html, offset) {
  const lines = html.slice(0, offset).split('\n');
  return `${lines.length}:${lines.at(-1).length + 1}`;
}
