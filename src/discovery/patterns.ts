import { RouteproofError } from '../messages/errors.js';
import { normalizePath, splitPath } from '../model/route-path.js';

export interface RoutePart {
  /** For a parameter, its name without the colon. */
  part: string;
  position: number;
  isParam: boolean;
}

export interface SplitRoute {
  parts: RoutePart[];
  params: RoutePart[];
  /** The path with the parameters filled in order. Those without a value stay as they are. */
  createPath(...values: (string | number)[]): string;
}

/** A colon after a letter or digit is text, as in `/wiki/Help:Links`, unless a config names what follows it. */
const PLAIN_PARAMETER = /(?<=^|[/@._~,=+-]):([a-z_]\w*)/gi;

export function routeSplit(pattern: string): SplitRoute {
  return splitPattern(pattern, {});
}

/** A parameter may be a part of a segment: `/post-:id`. The keys of the router's `config` settle what is ambiguous. */
export function splitPattern(pattern: string, config: object): SplitRoute {
  const segments = pattern.split('/').map((segment, position) => partsOf(segment, position, config));
  const parts = segments.flat();
  const params = parts.filter(({ isParam }) => isParam);
  const createPath = (...values: (string | number)[]): string =>
    segments
      .map((segment) =>
        segment
          .map((part) => (part.isParam ? (values[params.indexOf(part)] ?? `:${part.part}`) : part.part))
          .join(''),
      )
      .join('/');
  return { parts, params, createPath };
}

function partsOf(segment: string, position: number, config: object): RoutePart[] {
  const plain = new Set([...segment.matchAll(PLAIN_PARAMETER)].map(({ index }) => index));
  const found = [...segment.matchAll(/:(\w+)/g)].filter(
    ({ 1: name = '', index }) => Object.hasOwn(config, name) || plain.has(index),
  );
  // A name that fills its segment may hold any sign: `:post-id`.
  const whole = segment.slice(1);
  const isCutShort = found.length > 1 || Object.hasOwn(config, found[0]?.[1] ?? whole);
  if (segment.startsWith(':') && (Object.hasOwn(config, whole) || !isCutShort))
    return [{ part: whole, position, isParam: true }];
  const parts: RoutePart[] = [];
  let end = 0;
  for (const { 0: text, 1: name = '', index } of found) {
    if (index > end) parts.push({ part: segment.slice(end, index), position, isParam: false });
    parts.push({ part: name, position, isParam: true });
    end = index + text.length;
  }
  if (end < segment.length || end === 0) parts.push({ part: segment.slice(end), position, isParam: false });
  return parts;
}

/** Fills `${name}` from `values`. Nothing is evaluated. */
export function renderTemplate(text: string, values: Record<string, unknown>): string {
  return text.replace(/\$\{([^{}]*)\}/g, (_, spaced: string) => {
    const name = spaced.trim();
    if (Object.hasOwn(values, name)) return String(values[name]);
    throw new RouteproofError(
      `There is no value for \${${name}}. The known names are: ${Object.keys(values).join(', ') || 'none'}.`,
    );
  });
}

export function parametersOf(pattern: string): string[] {
  return [...pattern.replace(/\?.*/, '').matchAll(PLAIN_PARAMETER)].map(([, name]) => name as string);
}

/** Equal for patterns that differ only in the names of their parameters. */
export function shapeOf(pattern: string): string {
  return normalizePath(pattern)
    .replace(/:\w+/g, ':')
    .replace(/(.)\/$/, '$1');
}

/** Whether a path fits a pattern, in which `:name` is one segment or a part of one, and `*` or `**` at the end is any number. */
export function patternTest(pattern: string, config: object = {}): (path: string) => boolean {
  const segmentsOf = (path: string): string[] =>
    splitPath(normalizePath(path)).pathname.split('/').filter(Boolean);
  const wanted = segmentsOf(pattern);
  const isOpen = /^\*+$/.test(wanted.at(-1) ?? '');
  const fixed = (isOpen ? wanted.slice(0, -1) : wanted).map((segment) => {
    const texts = [''];
    for (const { part, isParam } of partsOf(segment, 0, config))
      texts.push(isParam ? '' : `${texts.pop()}${escapeForRegExp(part)}`);
    return new RegExp(segment.startsWith('*') ? '' : `^${joinByParameters(texts, '.')}$`);
  });
  return (path) => {
    const actual = segmentsOf(path);
    const fitsLength = isOpen ? actual.length >= fixed.length : actual.length === fixed.length;
    return fitsLength && fixed.every((segment, index) => segment.test(actual[index] ?? ''));
  };
}

/**
 * The source of a regular expression that has one or more of `sign` between each two of `sources`.
 * Where a segment has several parameters, as in `:a-:b-:c`, each but the last takes the least that it can and never
 * gives that up. The same paths fit, and one that does not is refused without trying every way to split it.
 */
export function joinByParameters([first = '', ...rest]: string[], sign: string): string {
  const steps = rest.map((source, index) => {
    const isBeforeAnother = index < rest.length - 1 && !/[/#]/.test(source);
    return isBeforeAnother ? `(?=(?<p${index}>${sign}+?${source}))\\k<p${index}>` : `${sign}+${source}`;
  });
  return first + steps.join('');
}

export function escapeForRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
