// VS Code's extension selects a row by a name pattern: `^\s?/about 400px chromium$` for a test, and `^\s?/about`
// for a suite. A suite's pattern is a bare prefix, so the row `/` would run, and update, every route.
import type { TestSpecification, Vitest } from 'vitest/node';
import { PLACEHOLDER } from '../../../src/plan/route-test-files.js';

/** The extension gives a string. Vitest reads a specification's pattern from 4.1 on, and before only the global one. */
type Pattern = RegExp | string | undefined;

const EVERY_TEST = '.+';
const ALTERNATIVE = /(?:\\.|[^\\|])+/g;
const SUITE_ROW = /^\^\\s\?((?:\\.|[^\\.*+?^${}()|[\]])+)$/;
const PLACEHOLDER_ROWS = [`^\\s?${PLACEHOLDER.suite}`, `^\\s?${PLACEHOLDER.suite} ${PLACEHOLDER.title}$`];

const sourceOf = (pattern: Pattern): string | undefined =>
  typeof pattern === 'string' ? pattern : pattern?.source;

const hasPlaceholder = (source = ''): boolean =>
  (source.match(ALTERNATIVE) ?? []).some((row) => PLACEHOLDER_ROWS.includes(row));

/** Makes each suite's row match that suite alone. `suites` tells `/a` from `/a b`. Other patterns stay as they are. */
export function exactPattern(source: string, suites: string[]): string {
  return source.replace(ALTERNATIVE, (row) => {
    const name = SUITE_ROW.exec(row)?.[1]?.replace(/\\(.)/g, '$1');
    if (name === undefined) return row;
    const notLonger = suites
      .filter((suite) => suite.startsWith(`${name} `))
      .map((suite) => `(?!${suite.slice(name.length).replace(/[.*+?^${}()|[\]\\]/g, '\\$&')} )`);
    return `${row}${notLonger.join('')} `;
  });
}

function globalPattern(vitest: Vitest): RegExp | undefined {
  if (typeof vitest.getGlobalTestNamePattern === 'function') return vitest.getGlobalTestNamePattern();
  // Vitest 3 has no getter.
  return (vitest as unknown as { configOverride: { testNamePattern?: RegExp } }).configOverride
    .testNamePattern;
}

/** The name patterns of one run, as they were given. */
export class Selection {
  readonly #vitest: Vitest;
  readonly #isRouteTest: (file: string) => boolean;
  readonly #global?: RegExp;
  readonly #specs: { spec: TestSpecification; pattern: Pattern }[];
  #correctedGlobal?: RegExp;

  constructor(vitest: Vitest, specs: readonly TestSpecification[], isRouteTest: (file: string) => boolean) {
    this.#vitest = vitest;
    this.#isRouteTest = isRouteTest;
    this.#global = globalPattern(vitest);
    this.#specs = specs.map((spec) => ({ spec, pattern: spec.testNamePattern }));
  }

  /** The row "not discovered yet" was chosen, which stands for all routes. */
  get isPlaceholder(): boolean {
    return this.#specs.some(
      ({ spec, pattern }) =>
        this.#isRouteTest(spec.moduleId) && hasPlaceholder(sourceOf(pattern ?? this.#global)),
    );
  }

  /** Whether every test of a file is going to run. */
  coversFile(file: string): boolean {
    const given = this.#specs.find(({ spec }) => spec.moduleId === file);
    if (!given) return false;
    const source = sourceOf(given.pattern ?? this.#global) ?? EVERY_TEST;
    return source === EVERY_TEST || (this.#isRouteTest(file) && this.isPlaceholder);
  }

  /** Gives Vitest patterns that select what the user chose. `suites` are the routes' names, once they are known. */
  correct(suites: string[] = []): void {
    const corrected = (pattern: Pattern, isForRoutes: boolean): RegExp | undefined => {
      const given = sourceOf(pattern);
      if (given === undefined) return undefined;
      const exact = isForRoutes && hasPlaceholder(given) ? EVERY_TEST : exactPattern(given, suites);
      return exact === given ? undefined : new RegExp(exact);
    };
    for (const { spec, pattern } of this.#specs) {
      const testNamePattern = corrected(pattern, this.#isRouteTest(spec.moduleId));
      if (testNamePattern) Object.assign(spec, { testNamePattern });
    }
    if (this.#specs.length > 0) this.#correctedGlobal = corrected(this.#global, this.isPlaceholder);
    if (this.#correctedGlobal) this.#vitest.setGlobalTestNamePattern(this.#correctedGlobal);
  }

  /** A continuous run keeps its global pattern, and the next run may have other routes. */
  restore(): void {
    if (this.#global && globalPattern(this.#vitest) === this.#correctedGlobal)
      this.#vitest.setGlobalTestNamePattern(this.#global);
  }
}
