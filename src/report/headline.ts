import { count } from '../messages/wording.js';
import { subjectOf, type Results, type Verdict } from './results.js';

/** Such as `42 screenshots: 39 passed (30 reused), 3 regressions`. */
export function headline({
  summary,
  skipped,
  diffs,
  against,
}: Pick<Results, 'summary' | 'skipped' | 'diffs' | 'against'>): string {
  const { total, passed, reused, regressions, warnings, newPages, errors } = summary;
  const accepted = against ? diffs.filter(({ approved, status }) => approved && status === 'new').length : 0;
  const parts = [
    passed > 0 && `${passed} passed${reused > 0 ? ` (${reused} reused)` : ''}`,
    regressions > 0 && count(regressions, 'regression'),
    errors > 0 && count(errors, 'error'),
    newPages > accepted && `${newPages - accepted} new`,
    accepted > 0 && `${accepted} accepted`,
    warnings > 0 && count(warnings, 'warning'),
    skipped.length > 0 && `${skipped.length} skipped`,
  ].filter(Boolean);
  return count(total, 'screenshot') + (parts.length > 0 ? `: ${parts.join(', ')}` : '');
}

/** Such as `The screenshots show 97% of the site's text; least on /faq (61%)`. Nothing if there is no text. */
export function visibilityLine(
  { diffs }: Pick<Results, 'diffs'>,
  quote = (subject: string): string => subject,
): string | undefined {
  const shareOf = (verdicts: Verdict[]): number => {
    const sum = (key: 'shown' | 'total'): number =>
      verdicts.reduce((total, { text }) => total + (text?.[key] ?? 0), 0);
    return Math.floor((100 * sum('shown')) / sum('total'));
  };
  const bySubject = new Map<string, Verdict[]>();
  for (const verdict of diffs.filter(({ text }) => text?.total))
    bySubject.set(subjectOf(verdict), [...(bySubject.get(subjectOf(verdict)) ?? []), verdict]);
  if (bySubject.size === 0) return undefined;
  const least = [...bySubject]
    .map(([subject, verdicts]) => ({ subject, share: shareOf(verdicts) }))
    .filter(({ share }) => share < 100)
    .sort((a, b) => a.share - b.share)
    .slice(0, 3)
    .map(({ subject, share }) => `${quote(subject)} (${share}%)`);
  return `The screenshots show ${shareOf(diffs)}% of the site's text${least.length > 0 ? `; least on ${least.join(', ')}` : ''}.`;
}
