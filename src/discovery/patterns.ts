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

export function routeSplit(pattern: string): SplitRoute {
  const segments = pattern.split('/');
  const parts = segments.map((segment, position) => ({
    part: segment.replace(/^:/, ''),
    position,
    isParam: segment.startsWith(':'),
  }));
  const params = parts.filter(({ isParam }) => isParam);
  const createPath = (...values: (string | number)[]): string =>
    parts.map((part) => values[params.indexOf(part)] ?? segments[part.position]).join('/');
  return { parts, params, createPath };
}

/** Fills `${name}` from `values`. Nothing is evaluated. */
export function renderTemplate(text: string, values: Record<string, unknown>): string {
  return text.replace(/\$\{\s*([^{}]*?)\s*\}/g, (_, name: string) => {
    if (Object.hasOwn(values, name)) return String(values[name]);
    throw new RouteproofError(
      `There is no value for \${${name}}. The known names are: ${Object.keys(values).join(', ') || 'none'}.`,
    );
  });
}

export function parametersOf(pattern: string): string[] {
  return [...pattern.replace(/\?.*/, '').matchAll(/\/:([a-z_]\w*)/gi)].map(([, name]) => name as string);
}

/** Equal for patterns that differ only in the names of their parameters. */
export function shapeOf(pattern: string): string {
  return normalizePath(pattern)
    .replace(/:\w+/g, ':')
    .replace(/(.)\/$/, '$1');
}

/** Whether a path fits a pattern, in which `:name` is one segment, and `*` or `**` at the end is any number. */
export function patternTest(pattern: string): (path: string) => boolean {
  const segmentsOf = (path: string): string[] =>
    splitPath(normalizePath(path)).pathname.split('/').filter(Boolean);
  const wanted = segmentsOf(pattern);
  const isOpen = /^\*+$/.test(wanted.at(-1) ?? '');
  const fixed = isOpen ? wanted.slice(0, -1) : wanted;
  return (path) => {
    const actual = segmentsOf(path);
    const fitsLength = isOpen ? actual.length >= fixed.length : actual.length === fixed.length;
    return fitsLength && fixed.every((segment, index) => /^[:*]/.test(segment) || segment === actual[index]);
  };
}
