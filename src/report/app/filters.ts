import { isFailure, severityOf, subjectOf, type Entry } from '../results.js';

const hasWarning = (entry: Entry): boolean =>
  entry.status === 'changed' ||
  entry.status === 'flaky' ||
  entry.warnings !== undefined ||
  (entry.findings ?? []).some(({ level }) => level === 'warning');

export const FILTERS = {
  All: (): boolean => true,
  Failed: isFailure,
  Warnings: hasWarning,
  New: (entry: Entry): boolean => entry.status === 'new',
  Passed: (entry: Entry): boolean => entry.status === 'pass',
};

export type Filter = keyof typeof FILTERS;

/** What needs a look comes first. */
export function inReviewOrder(entries: Entry[]): Entry[] {
  return entries.toSorted((a, b) => severityOf(b) - severityOf(a));
}

export function matchesSearch(entry: Entry, search: string): boolean {
  const texts = [
    subjectOf(entry),
    entry.route.label,
    entry.title,
    entry.error,
    ...(entry.changes ?? []).map(({ description }) => description),
  ];
  const haystack = texts.join(' ').toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => haystack.includes(word));
}

/** The class that gives an entry its colour. */
export function toneOf(entry: Entry): 'bad' | 'warn' | 'new' | 'good' {
  return isFailure(entry) ? 'bad' : entry.status === 'new' ? 'new' : hasWarning(entry) ? 'warn' : 'good';
}
