import type { JSX } from 'preact';
import type { Verdict } from '../results.js';

const AT_REST = 'at rest';

/** For each facet, the values that a verdict has. */
const FACETS = {
  Device: ({ title, state }: Verdict): string[] => [state ? title.slice(0, title.indexOf(', ')) : title],
  State: ({ state }: Verdict): string[] => [state ?? AT_REST],
  Finding: ({ findings = [] }: Verdict): string[] =>
    findings.flatMap(({ plugin, key }) => [
      plugin,
      ...(key ? [`${plugin}: ${key.replace(/[ /].*/s, '')}`] : []),
    ]),
};

export type Choices = Partial<Record<keyof typeof FACETS, string>>;

export function matchesFacets(verdict: Verdict, choices: Choices): boolean {
  return Object.entries(choices).every(
    ([name, value]) => !value || FACETS[name as keyof Choices](verdict).includes(value),
  );
}

interface Props {
  verdicts: Verdict[];
  choices: Choices;
  choose(choices: Choices): void;
}

/** A list for each facet in which the screenshots differ. */
export function Facets({ verdicts, choices, choose }: Props): JSX.Element {
  return (
    <div class="facets">
      {Object.entries(FACETS).map(([name, valuesOf]) => {
        const values = [...new Set(verdicts.flatMap(valuesOf))].sort((a, b) =>
          a.localeCompare(b, 'en', { numeric: true }),
        );
        return (
          values.length > (name === 'Finding' ? 0 : 1) && (
            <select
              key={name}
              aria-label={name}
              onChange={(event) => choose({ ...choices, [name]: event.currentTarget.value })}
            >
              <option value="">Any {name.toLowerCase()}</option>
              {values.map((value) => (
                <option key={value}>{value}</option>
              ))}
            </select>
          )
        );
      })}
    </div>
  );
}
