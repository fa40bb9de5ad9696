// Kept, since `import()` costs more than parsing a small file.
let strict: Promise<typeof import('yaml')> | undefined;
let lenient: Promise<typeof import('js-yaml')> | undefined;

/** As numbers, the slug 007 would become 7, and 1.10 would become 1.1. */
const SLUG_KEY = /^slugs?$/i;

/**
 * YAML by the letter of its standard, or else as js-yaml reads it, which most site generators use. With `asScully`,
 * js-yaml comes first, and gives a `Date` for a date. An error has the `line` that it is on.
 */
export async function parseYaml(source: string, asScully: boolean): Promise<unknown> {
  const readers = [() => byStandard(source), () => byJsYaml(source, asScully)];
  const errors: unknown[] = [];
  for (const read of asScully ? readers.toReversed() : readers) {
    try {
      return await read();
    } catch (error) {
      errors.push(error);
    }
  }
  // The standard's complaint may be about a line that js-yaml takes, and so hide the real error.
  const error = errors.at(asScully ? 0 : 1) as Error & { reason?: string; mark?: { line: number } };
  const line = Math.min((error.mark?.line ?? 0) + 1, source.trimEnd().split('\n').length);
  throw Object.assign(new Error(error.reason ?? error.message), { line });
}

async function byStandard(source: string): Promise<unknown> {
  const { parseDocument, isMap, isScalar, isSeq, visit } = await (strict ??= import('yaml'));
  // The library's own search for repeated keys takes quadratic time.
  const document = parseDocument(source, { merge: true, uniqueKeys: false });
  if (document.errors[0]) throw document.errors[0];
  visit(document, {
    Map(_, { items }) {
      const keys = new Set(items.map(({ key }) => (isScalar(key) ? key.value : key)));
      if (keys.size < items.length) throw new Error('a key is repeated');
    },
  });
  for (const { key, value } of isMap(document.contents) ? document.contents.items : []) {
    if (!SLUG_KEY.test(String(key))) continue;
    for (const item of isSeq(value) ? value.items : [value])
      if (isScalar(item) && typeof item.value === 'number') item.value = item.source;
  }
  return document.toJS();
}

async function byJsYaml(source: string, withDates: boolean): Promise<unknown> {
  const { load, DEFAULT_SCHEMA, Type } = await (lenient ??= import('js-yaml'));
  const keepingAsText = (...tags: string[]): unknown => {
    const implicit = tags.map(
      (tag) => new Type(`tag:yaml.org,2002:${tag}`, { kind: 'scalar', resolve: () => false }),
    );
    return load(source, { schema: DEFAULT_SCHEMA.extend({ implicit }) });
  };
  const data = (withDates ? load(source) : keepingAsText('timestamp')) ?? null;
  const fields = Object(data) as Record<string, unknown>;
  const isText = (value: unknown): boolean => typeof value !== 'number' && !(value instanceof Date);
  for (const key of Object.keys(fields).filter((name) => SLUG_KEY.test(name))) {
    if (![fields[key]].flat().every(isText))
      fields[key] = (keepingAsText('timestamp', 'int', 'float') as typeof fields)[key];
  }
  return data;
}
