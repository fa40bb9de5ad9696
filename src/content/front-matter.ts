import { followsScully } from '../extension/current-run.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { parseLenientJson } from '../text/lenient-json.js';
import { parseYaml } from './parse-yaml.js';

/** `= yaml =` is a fence that Scully's reader takes too. */
const OPENING =
  /^\s*(?:(---|\+\+\+)(?:[ \t]*(ya?ml|toml|json))?|---(js|javascript|coffee|cson)|= yaml =)[ \t]*\n/i;
const CLOSINGS: Record<string, RegExp> = {
  '---': /^(---|\.\.\.)[ \t]*$\n?/m,
  '+++': /^\+\+\+[ \t]*$\n?/m,
  '= yaml =': /^(= yaml =|\.\.\.)[ \t]*$\n?/im,
};

export interface Document {
  data: Record<string, unknown>;
  body: string;
}

/** Splits text, whose line ends are `\n`, into its YAML, TOML or JSON front matter and the rest. */
export async function parseFrontMatter(text: string, file: string): Promise<Document> {
  const [opening, signs, named, script] = OPENING.exec(text) ?? [];
  if (!opening) return { data: {}, body: text };
  const fence = signs ?? '= yaml =';
  const firstLine = opening.split('\n').length;
  const fail = (line: number, cause: string): Error =>
    new RouteproofError(`${file}:${firstLine + line - 1}: the front matter ${cause}`);
  if (script) throw fail(0, `is in ${script}, which is not run. Write it as YAML, TOML or JSON.`);
  const rest = text.slice(opening.length);
  const closing = CLOSINGS[fence]?.exec(rest);
  if (!closing) throw fail(0, `is never closed. End it with a line of ${fence}`);

  let data: unknown;
  try {
    data = await parse(
      rest.slice(0, closing.index),
      named?.toLowerCase() ?? (fence === '+++' ? 'toml' : 'yaml'),
    );
  } catch (error) {
    const { line = 1 } = error as { line?: number };
    throw fail(line, `is broken on line ${firstLine + line - 1}: ${messageOf(error).replace(/\n[^]*/, '')}`);
  }
  if (data !== null && (typeof data !== 'object' || Array.isArray(data)))
    throw fail(1, 'must be lines of "key: value".');
  return { data: { ...data }, body: rest.slice(closing.index + closing[0].length) };
}

// Kept, since `import()` costs more than parsing a small file.
let toml: Promise<typeof import('smol-toml')> | undefined;

async function parse(source: string, language: string): Promise<unknown> {
  if (language === 'toml') return (await (toml ??= import('smol-toml'))).parse(source);
  if (language === 'json') return source.trim() === '' ? null : parseLenientJson(source);
  return parseYaml(source, followsScully());
}
