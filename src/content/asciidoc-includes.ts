import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { decodeText } from '../text/decode-text.js';
import { isInside, shownPath } from '../system/files.js';

const MAX_DEPTH = 64;
const TAG_LINE = /\b(tag|end)::(\S{1,200}?)\[\](?=$|\s)/;

type Attributes = Partial<Record<string, string>>;

interface Place {
  homeFolder: string;
  /** The file that holds the directive. */
  from?: string;
  depth: number;
}

/**
 * What an `include::` stands for, or nothing for an optional file that is absent. The file is looked for beside
 * the one that names it, and then in the project's folder, where Scully looks.
 */
export function readInclude(
  target: string,
  attributes: Attributes,
  { homeFolder, from, depth }: Place,
): { file: string; lines: string[] } | undefined {
  const fail = (cause: string): Error =>
    new RouteproofError(`include::${target}[]${from ? ` in ${shownPath(from)}` : ''} ${cause}`);
  if (depth >= MAX_DEPTH) throw fail(`is nested ${MAX_DEPTH} deep. Does a file include itself?`);
  const places = [from ? path.dirname(from) : homeFolder, homeFolder].map((at) => path.resolve(at, target));
  const inProject = places.filter((place) => isInside(homeFolder, place));
  const file = inProject.find((place) => existsSync(place) && statSync(place).isFile());
  if (inProject.length === 0 || (file && !isInside(realpathSync(homeFolder), realpathSync(file))))
    throw fail("leads out of the project's folder. Copy the file in.");
  if (!file && 'optional-option' in attributes) return undefined;
  if (!file) throw fail(`names no file. Looked for ${[...new Set(inProject)].map(shownPath).join(' and ')}.`);

  const lines = decodeText(readFileSync(file), shownPath(file), attributes.encoding)
    .replace(/\n$/, '')
    .split('\n');
  if (attributes.lines) return { file, lines: numbered(lines, listIn(attributes.lines)) };
  const tags = listIn(attributes.tag ?? attributes.tags ?? '');
  const present = new Set(lines.map((line) => TAG_LINE.exec(line)?.[2]));
  const absent = tags.find((tag) => !/^[!*]/.test(tag) && !present.has(tag));
  if (absent) throw fail(`asks for the tag "${absent}", which ${shownPath(file)} does not have.`);
  return { file, lines: tags.length > 0 ? tagged(lines, tags) : lines };
}

function listIn(value: string): string[] {
  return value
    .split(/[,;]/)
    .map((item) => item.trim())
    .filter(Boolean);
}

/** A range is `3`, `3..5`, or to the end `3..` and `3..-1`. */
function numbered(lines: string[], ranges: string[]): string[] {
  const bounds = ranges.map((range): [number, number] => {
    const [first, last = first] = range.split('..');
    return [Number(first), Number(last) > 0 ? Number(last) : Infinity];
  });
  return lines.filter((_, index) => bounds.some(([first, last]) => index + 1 >= first && index < last));
}

/** `*` is every tagged region, `**` is every line, and `!` in front leaves out. */
function tagged(lines: string[], tags: string[]): string[] {
  const wishes = new Map(tags.map((tag) => [tag.replace(/^!/, ''), !tag.startsWith('!')]));
  const onlyExcludes = tags.every((tag) => tag.startsWith('!'));
  const outside = wishes.get('**') ?? (wishes.has('*') ? tags[0] === '!*' : onlyExcludes);
  const open: boolean[] = [];
  return lines.filter((line) => {
    const [, edge, name = ''] = TAG_LINE.exec(line) ?? [];
    const isShown = open.at(-1) ?? outside;
    if (edge === 'end') open.pop();
    else if (edge) open.push(wishes.get(name) ?? (open.at(-1) !== false && (wishes.get('*') ?? isShown)));
    return !edge && isShown;
  });
}
