import { isFailure, severityOf, subjectOf, type Verdict } from '../results.js';

const hasWarning = (verdict: Verdict): boolean =>
  verdict.status === 'changed' ||
  verdict.status === 'flaky' ||
  verdict.warnings !== undefined ||
  (verdict.findings ?? []).some(({ level }) => level === 'warning');

export const FILTERS = {
  All: (): boolean => true,
  Failed: isFailure,
  Warnings: hasWarning,
  New: (verdict: Verdict): boolean => verdict.status === 'new',
  Passed: (verdict: Verdict): boolean => verdict.status === 'pass',
};

export type Filter = keyof typeof FILTERS;

/** What needs a look comes first. */
export function inReviewOrder(verdicts: Verdict[]): Verdict[] {
  return verdicts.toSorted((a, b) => severityOf(b) - severityOf(a));
}

export function matchesSearch(verdict: Verdict, search: string): boolean {
  const texts = [
    subjectOf(verdict),
    verdict.route.label,
    verdict.title,
    verdict.error,
    ...(verdict.findings ?? []).map(({ message }) => message),
    ...(verdict.changes ?? []).map(({ description }) => description),
  ];
  const haystack = texts.join(' ').toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => haystack.includes(word));
}

/** The class that gives an verdict its colour. */
export function toneOf(verdict: Verdict): 'bad' | 'warn' | 'new' | 'good' {
  return isFailure(verdict)
    ? 'bad'
    : verdict.status === 'new'
      ? 'new'
      : hasWarning(verdict)
        ? 'warn'
        : 'good';
}
