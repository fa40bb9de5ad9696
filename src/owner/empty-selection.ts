import { distance } from 'fastest-levenshtein';
import type { Check } from '../check/check.js';
import { suiteNamer } from '../plan/checks.js';

/** For a `-t` that selected no test. Nothing if it selects route tests of another shard. */
export function emptySelectionWarning(pattern: RegExp, checks: Check[]): string | undefined {
  const suiteOf = suiteNamer(checks);
  if (checks.some((check) => `${suiteOf(check)} ${check.title}`.search(pattern) >= 0)) return undefined;
  const wanted = pattern.source.replace(/\\|^\^|\$$/g, '');
  // A pattern stands for any part of a name.
  const offBy = (name: string): number =>
    Math.min(...Array.from(name, (_, start) => distance(wanted, name.slice(start, start + wanted.length))));
  const nearest = [...new Set(checks.map(suiteOf))]
    .map((name) => ({ name, off: offBy(name) }))
    .sort((a, b) => a.off - b.off || a.name.length - b.name.length)
    .slice(0, 3)
    .map(({ name }) => name);
  const hint = nearest.length > 0 ? ` The nearest routes are ${nearest.join(', ')}.` : '';
  return `-t "${wanted}" selects no test, so nothing was checked.${hint}`;
}
