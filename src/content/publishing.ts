import { RouteproofError } from '../messages/errors.js';

const NO = /^(false|no|n|off|0)$/i;

/** A value of the front matter, however its key is capitalised or its words are joined. */
export function field(data: Record<string, unknown>, name: string): unknown {
  return (
    Object.entries(data).find(([key]) => key.toLowerCase().replace(/[\s_-]/g, '') === name)?.[1] ?? undefined
  );
}

/** Why a file is not published yet, or nothing if it is. A publish date wins over `published`. Throws where that cannot be told. */
export function unpublishedReason(
  data: Record<string, unknown>,
  file: string,
  now: number,
): string | undefined {
  const published = textOf(field(data, 'published') ?? true);
  const isDraft = NO.test(published);
  // Some generators put the date of publication under this key.
  if (!isDraft && !/^(true|yes|y|on|1|)$/i.test(published) && readingsOf(published).length === 0) {
    throw new RouteproofError(`${file}: published is "${published}".`, { remedy: 'Write true or false.' });
  }
  const date = field(data, 'publishdate');
  if (date === undefined || date === '') return isDraft ? 'published: false' : undefined;
  const text = textOf(date);
  const isFuture = new Set(readingsOf(text).map((time) => time > now));
  if (isFuture.size === 1) return isFuture.has(true) ? `to be published ${text}` : undefined;
  if (isDraft && isFuture.size === 0) return 'published: false';
  const cause =
    isFuture.size === 0 ? 'is not a date' : 'is ambiguous: day and month could be either way round';
  throw new RouteproofError(`${file}: the publishDate "${text}" ${cause}.`, {
    remedy: 'Write it as YYYY-MM-DD.',
  });
}

/** The front matter, with `published` set to what its publish date has decided. */
export function withPublished(data: Record<string, unknown>, published: boolean): Record<string, unknown> {
  const isDate = readingsOf(textOf(data.published)).length > 0;
  return field(data, 'publishdate') && !isDate ? { ...data, published } : data;
}

function textOf(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value).trim();
}

/** Longer text is no date, and the patterns below would be slow on it. */
const MAX_DATE_LENGTH = 200;

/** Every time that a written date can mean. One without a zone is in UTC, so that all machines agree. */
function readingsOf(text: string): number[] {
  if (text.length > MAX_DATE_LENGTH) return [];
  const numeric =
    /^(\d{1,4})[-/. ]+(\d{1,2})[-/. ]+(\d{1,4})\.?(?:[T ,]+(.+))?$/i.exec(text) ??
    /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (!numeric) {
    // `Date.parse` finds a date in almost any text with a number in it.
    const isDate =
      /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i.test(text) && /\d+\D+\d{2}/.test(text);
    return isDate
      ? [
          parseInUtc(
            text
              .replace(/(\d)(st|nd|rd|th)\b/i, '$1')
              .replace(/(?<=\w)-(?=[a-z])|(?<=[a-z]{3})-(?=\d{2,4}$)/gi, ' '),
          ),
        ].filter(Number.isFinite)
      : [];
  }
  const [, first = '', second = '', third = '', time = ''] = numeric;
  const year = third.length === 2 ? `20${third}` : third;
  const orders =
    first.length === 4
      ? [[first, second, third]]
      : [
          [year, first, second],
          [year, second, first],
        ];
  // With dots, the day comes first everywhere.
  const possible = first.length < 4 && /^\d+\./.test(text) ? orders.slice(1) : orders;
  return possible
    .filter(
      ([y = '', month, day]) =>
        y.length === 4 &&
        new Date(Date.UTC(Number(y), Number(month) - 1, Number(day))).getUTCMonth() === Number(month) - 1,
    )
    .map((parts) => parseInUtc(`${parts.join('/')} ${time || '00:00'}`))
    .filter(Number.isFinite);
}

function parseInUtc(text: string): number {
  return Date.parse(
    /(:\d\d(\.\d+)? ?(z|[+-]\d\d:?\d\d)|gmt.*|utc.*|\b[ecmp][sd]t)$/i.test(text) ? text : `${text} UTC`,
  );
}
