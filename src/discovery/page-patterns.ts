// The one notation for the pages of every framework: `[id]` is a parameter, `[...rest]` is any number of segments,
// and `[[id]]`, `[[...rest]]` and a segment that ends in `?` may be left out. Other brackets are percent-encoded.
import { RouteproofError } from '../messages/errors.js';
import { shorten } from '../messages/wording.js';
import { normalizePath } from '../model/route-path.js';
import { escapeForRegExp, joinByParameters } from './patterns.js';

const PARAMETER = /\[(?:\.\.\.)?([^[\]]+)\]/g;
const OPTIONAL = /\[(\[[^[\]]+\])\]|(?<![^/])([^/]*)\?/;
/** Each one doubles a pattern's forms. */
const MAX_OPTIONAL = 12;

/** Ends a pattern whose closing slash matters. Any other is dropped. */
export const CLOSING_SLASH = '/.';

/** The pattern with and without each optional part, shortest first. */
export function formsOf(pattern: string): string[] {
  if (pattern.split(/\[\[|\?/).length - 1 > MAX_OPTIONAL)
    throw new RouteproofError(
      `The route ${shorten(pattern, 200)} has more than ${MAX_OPTIONAL} optional parts.`,
      {
        remedy: 'Set discover.app to false, and list the routes.',
      },
    );
  const optional = OPTIONAL.exec(pattern);
  if (!optional) {
    const form = `/${pattern.split('/').filter(Boolean).join('/')}`;
    return [form.replace(/^\/#$/, '/').replace(/\/\.$/, '/')];
  }
  const choices = ['', optional[1] ?? optional[2] ?? ''];
  return [...new Set(choices.flatMap((choice) => formsOf(pattern.replace(OPTIONAL, () => choice))))];
}

/** Text as a part of a pattern, in which none of its signs has a meaning. */
export function literal(text: string): string {
  return text.replace(/[%?#[\]]/g, encodeURIComponent);
}

export function isDynamic(form: string): boolean {
  return form.includes('[');
}

/** A form as the config spells it: `/blog/:slug`. */
export function withColons(form: string): string {
  return form.replace(PARAMETER, (_, name: string) => `:${name.replace(/\W/g, '_')}`);
}

/** Makes the function that tells which forms answer for a path: of all that fit, the most specific, as in a router. */
export function formMatcher(forms: string[]): (path: string) => string[] {
  const fixed = new Map(forms.filter((form) => !isDynamic(form)).map((form) => [bare(form), form]));
  const dynamic = forms
    .filter(isDynamic)
    .map((form) => ({ form, rank: rankOf(form), test: expressionOf(form) }))
    .sort((a, b) => Number(a.rank < b.rank) - Number(a.rank > b.rank));
  return (path) => {
    const page = bare(path);
    const exact = fixed.get(page);
    if (exact !== undefined) return [exact];
    const fitting = dynamic.filter(({ test }) => test.test(page));
    return fitting.filter(({ rank }) => rank === fitting[0]?.rank).map(({ form }) => form);
  };
}

/** Equal for `/x`, `/x/`, `/x.html` and `/x/index.html`, with any query or anchor. A hash route stays. */
function bare(path: string): string {
  return path
    .replace(/\?[^#]*/g, '')
    .replace(/#(?!!?\/.).*/, '')
    .split(/#!?/)
    .map((part) => normalizePath(part).replace(/\/(index\.html?)?$|\.html?$/, ''))
    .join('/#');
}

function expressionOf(form: string): RegExp {
  // The brackets give way to marks that no decoded text can be taken for.
  const marked = bare(form.replace(PARAMETER, (parameter) => (parameter.startsWith('[...') ? '%01' : '%02')));
  const source = escapeForRegExp(marked)
    .replace(/\/%01(?=\/|$)/g, '(?:/[^#]+)?')
    .replaceAll('%01', '[^#]*');
  return new RegExp(`^${joinByParameters(source.split('%02'), '[^/#]')}$`);
}

/** Sorts as text. From the left: fixed text, text with a parameter, a parameter, the end of the form, a rest. */
function rankOf(form: string): string {
  const ranks = form
    .replace(/\/$/, '')
    .split('/')
    .map((segment) => {
      const hasText = segment.replace(PARAMETER, '') !== '';
      if (segment.includes('[...')) return hasText ? 2 : 0;
      return isDynamic(segment) ? (hasText ? 4 : 3) : 5;
    });
  return `${ranks.join('')}1`;
}
