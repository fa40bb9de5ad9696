import picomatch from 'picomatch';
import { normalizePath, splitPath } from '../model/route-path.js';
import { patternTest } from './patterns.js';

/** Whether a route is among some paths, globs, `:param` patterns and regular expressions. `/admin/*` covers all below it. */
export function pathFilter(patterns: readonly (string | RegExp)[]): (path: string) => boolean {
  const tests = patterns.map((pattern): ((path: string) => boolean) => {
    if (typeof pattern !== 'string') return (path) => path.search(pattern) >= 0;
    const isGlobMatch = picomatch(pattern, { dot: true, basename: !pattern.includes('/') });
    const fits = /[?#]/.test(pattern) ? (): boolean => false : patternTest(pattern);
    return (path) =>
      path === normalizePath(pattern) ||
      fits(path) ||
      isGlobMatch(path) ||
      isGlobMatch(splitPath(path).pathname);
  });
  return (path) => tests.some((test) => test(path));
}
