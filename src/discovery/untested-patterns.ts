import { isFullUrl, withBase } from '../model/route-path.js';
import { formMatcher, formsOf, isDynamic, withColons } from './page-patterns.js';

/** Site generators write these beside the pages, where they would fit `/:slug`. */
const ERROR_PAGE = /\/(200|404|500)\.html$|^\/(404|500)\/?$|\/_not-found(\.html|\/)?$/;

/**
 * The pages with parameters, as the config would spell them, of which no path is an instance.
 * `isSettled` tells the spellings that the config already deals with.
 */
export function untestedPatterns(
  pages: string[],
  paths: string[],
  { baseUrl = 'http://site', isSettled }: { baseUrl?: string; isSettled(pattern: string): boolean },
): string[] {
  const forms = pages.map(formsOf);
  if (!forms.flat().some(isDynamic)) return [];
  const onSite = (path: string): string => withBase(path, baseUrl);
  const formsAt = formMatcher(forms.flat().map(onSite));
  const reached = new Set(
    paths
      .filter((path) => !isFullUrl(path) && !ERROR_PAGE.test(path))
      .flatMap((path) => formsAt(onSite(path))),
  );
  const untested = forms
    .filter((ofPage) => !ofPage.some((form) => reached.has(onSite(form))))
    .map((ofPage) => ofPage.filter(isDynamic).map(withColons))
    .filter((patterns) => !patterns.some(isSettled));
  return [...new Set(untested.flatMap((patterns) => patterns[0] ?? []))];
}
