import { messageOf, RouteproofError } from '../messages/errors.js';

const OPENING = /^\s*(---|\+\+\+)[ \t]*(ya?ml|toml)?[ \t]*\n/i;

export interface Document {
  data: Record<string, unknown>;
  body: string;
}

/** Splits text, whose line ends are `\n`, into its YAML or TOML front matter and the rest. */
export async function parseFrontMatter(text: string, file: string): Promise<Document> {
  const [opening, fence, language] = OPENING.exec(text) ?? [];
  if (!opening) return { data: {}, body: text };
  const rest = text.slice(opening.length);
  const closing = (fence === '+++' ? /^\+\+\+[ \t]*$\n?/m : /^(---|\.\.\.)[ \t]*$\n?/m).exec(rest);
  const firstLine = opening.split('\n').length;
  const fail = (line: number, cause: string): Error =>
    new RouteproofError(`${file}:${firstLine + line - 1}: the front matter ${cause}`);
  if (!closing) throw fail(0, `is never closed. End it with a line of ${fence}`);

  const source = rest.slice(0, closing.index);
  let data: unknown;
  try {
    data = await (fence === '+++' || language?.toLowerCase() === 'toml'
      ? parseToml(source)
      : parseYaml(source));
  } catch (error) {
    const { line, linePos } = error as { line?: number; linePos?: { line: number }[] };
    throw fail(
      line ?? linePos?.[0]?.line ?? 1,
      `is broken on line ${firstLine + (line ?? linePos?.[0]?.line ?? 1) - 1}: ${messageOf(error).replace(/( at line \d|\n)[^]*/, '')}`,
    );
  }
  if (data !== null && (typeof data !== 'object' || Array.isArray(data)))
    throw fail(1, 'must be lines of "key: value".');
  return { data: { ...data }, body: rest.slice(closing.index + closing[0].length) };
}

// Kept, since `import()` costs more than parsing a small file.
let toml: Promise<typeof import('smol-toml')> | undefined;
let yaml: Promise<typeof import('yaml')> | undefined;

async function parseToml(source: string): Promise<unknown> {
  return (await (toml ??= import('smol-toml'))).parse(source);
}

async function parseYaml(source: string): Promise<unknown> {
  const { parseDocument, isMap, isScalar, isSeq } = await (yaml ??= import('yaml'));
  const document = parseDocument(source);
  if (document.errors[0]) throw document.errors[0];
  // As a number, the slug 007 would become 7, and 1.10 would become 1.1.
  for (const { key, value } of isMap(document.contents) ? document.contents.items : []) {
    if (!/^slugs?$/i.test(String(key))) continue;
    for (const item of isSeq(value) ? value.items : [value])
      if (isScalar(item) && typeof item.value === 'number') item.value = item.source;
  }
  return document.toJS();
}
