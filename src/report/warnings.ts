import { percent } from '../messages/wording.js';
import { subjectOf, type Results, type Verdict } from './results.js';

interface Group {
  warning: string;
  routes: string[];
}

/** All that is worth saying about a screenshot without failing its test. */
export function warningsOf({ status, diffPercentage, warnings = [], findings = [] }: Verdict): string[] {
  return [
    ...(status === 'flaky' ? ['Flaky: it passed only on the retry.'] : []),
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
export function groupWarnings({ diffs }: Pick<Results, 'diffs'>): Group[] {
  return grouped(diffs, warningsOf);
}

/** Each finding that is not new once, with the routes that have it, the most widespread first. */
export function groupKnownFindings({ diffs }: Pick<Results, 'diffs'>): Group[] {
  const known = ({ findings = [] }: Verdict): string[] =>
    findings.flatMap(({ plugin, level, key, message }) =>
      key !== undefined && level === 'info' ? `${plugin}: ${message}` : [],
    );
  return grouped(diffs, known).sort((a, b) => b.routes.length - a.routes.length);
}

function grouped(verdicts: Verdict[], textsOf: (verdict: Verdict) => string[]): Group[] {
  const groups = new Map<string, Set<string>>();
  for (const verdict of verdicts) {
    for (const text of textsOf(verdict))
      groups.set(text, (groups.get(text) ?? new Set<string>()).add(subjectOf(verdict)));
  }
  return [...groups].map(([warning, routes]) => ({ warning, routes: [...routes] }));
}
