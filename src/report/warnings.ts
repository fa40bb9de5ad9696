import { percent } from '../messages/wording.js';
import { subjectOf, type Results, type Verdict } from './results.js';

/** All that is worth saying about a picture without failing its test. */
export function warningsOf({ status, diffPercentage, warnings = [], findings = [] }: Verdict): string[] {
  return [
    ...(status === 'flaky' ? ['Flaky: it passed only on the retake.'] : []),
    ...(status === 'changed' && diffPercentage > 0
      ? [`${percent(diffPercentage)} changed, which is within the threshold.`]
      : []),
    ...warnings,
    ...findings
      .filter(({ level }) => level === 'warning')
      .map(({ plugin, message }) => `${plugin}: ${message}`),
  ];
}

/** Each warning of a run once, with the routes that have it. */
export function groupWarnings({ diffs }: Pick<Results, 'diffs'>): { warning: string; routes: string[] }[] {
  const warnings = new Map<string, Set<string>>();
  for (const verdict of diffs) {
    for (const warning of warningsOf(verdict))
      warnings.set(warning, (warnings.get(warning) ?? new Set<string>()).add(subjectOf(verdict)));
  }
  return [...warnings].map(([warning, routes]) => ({ warning, routes: [...routes] }));
}
