import { MAX_PARSED_BYTES, type Budget } from './budget.js';
import type { parseScript, Script } from './code/parse-script.js';
import { isSameCode, type CodeRules } from './code/same-code.js';
import { isReadAsUtf8 } from './decoding.js';
import { shapeOf } from './names/html-addresses.js';
import { resolve, type Renames } from './names/renames.js';
import type { StoredCoverage } from './stored-coverage.js';
import { parseRules, type Rule } from './styles/parse-rules.js';
import { differingRules, usedStyles } from './styles/used-styles.js';

/** Vite's dev server makes this anew at each start. Only its socket needs it, and the source map repeats it. */
const VITE_TOKEN = /^const wsToken = "[\w-]*";$|^\/\/# sourceMappingURL=data:[\w/;=,+-]*$/gm;
/** Any other address in an `import` is looked up in an import map. */
const RELATIVE = /^\.{0,2}\//;

/** One version of a file. What is worked out about it is kept for all pages of a batch. */
export class Version {
  /** Without a byte order mark, as the browser counts its positions. */
  readonly text: string;
  readonly #known = new Map<unknown, () => unknown>();

  constructor(readonly whole: string) {
    this.text = whole.replace(/^\ufeff/, '');
  }

  /** Does the work once for each key, also if it throws. */
  once<Value>(key: unknown, work: () => Value): Value {
    if (!this.#known.has(key)) {
      try {
        const value = work();
        this.#known.set(key, () => value);
      } catch (error) {
        this.#known.set(key, () => {
          throw error;
        });
      }
    }
    return this.#known.get(key)?.() as Value;
  }
}

/** A script or a stylesheet that has changed. */
export interface Change {
  url: string;
  contentType: string;
  before: Version;
  after: Version;
}

/** Tells whether two versions of a file are the same to one page. It throws on what it cannot read, and past the budget. */
export class FileEquivalence {
  readonly #names?: Set<string>;

  constructor(
    readonly coverage: StoredCoverage,
    readonly renames: Renames,
    readonly budget: Budget,
  ) {
    this.#names = coverage.names && new Set(coverage.names);
  }

  sameDocument(url: string, contentType: string, html: string): boolean {
    // The bytes around the addresses are equal, so it only matters that the markup is read as HTML.
    if (!isReadAsUtf8('document', html, contentType, this.coverage.defaultsToUtf8)) return false;
    const [before, after] = [this.coverage.document, this.budget.spend(() => shapeOf(html))];
    return (
      before.rest === after.rest &&
      before.addresses.every(({ name, base = '' }, index) => {
        const now = after.addresses[index]?.name ?? '';
        const from = resolve(base, url);
        return name === now || (from !== undefined && this.renames.sameAddress(name, now, from));
      })
    );
  }

  sameStyles(change: Change): boolean {
    const { before, after } = change;
    if (!this.#names || !this.#isReadable('stylesheet', change)) return false;
    return this.budget.spend(() =>
      this.#sameRules(before.once(after, () => differenceOf(before.text, after.text))),
    );
  }

  async sameScript(change: Change): Promise<boolean> {
    const { url, before, after } = change;
    if (!this.#isReadable('script', change)) return false;
    if (url.endsWith('/@vite/client'))
      return before.text.replace(VITE_TOKEN, '') === after.text.replace(VITE_TOKEN, '');
    const { idle, quoted, readsStacks } = this.coverage;
    const isQuoted = this.budget.spend(() => quoted.some((start) => before.text.includes(start)));
    // The functions of asm.js run as WebAssembly, of which coverage knows nothing.
    if (readsStacks || isQuoted || before.text.includes('use asm')) return false;

    const rules: CodeRules = {
      idle: new Set(idle[url]?.length === before.text.length ? idle[url].ends : []),
      sameString: (kind, old, now) => {
        if (kind === 'chunk') return this.renames.sameChunk(old, now);
        if (kind === 'address') return RELATIVE.test(old) && this.renames.sameAddress(old, now, url);
        return this.#sameRules(before.once(after, () => differenceOf(old, now)));
      },
    };
    const parser = await import('./code/parse-script.js');
    const bothAs = (isModule: boolean): (Script | undefined)[] =>
      [before, after].map((version) => this.#outline(version, isModule, parser.parseScript));
    // Nothing tells whether the page ran the file as a module or as a classic script, so it must be the same as either.
    const asModule = bothAs(true);
    const readings = asModule.every((script) => script?.isOnlyModule)
      ? [asModule]
      : [asModule, bothAs(false)];
    const valid = readings.filter((scripts) => scripts.some(Boolean));
    return (
      valid.length > 0 &&
      valid.every(([old, now]) => old && now && this.budget.spend(() => isSameCode(old, now, rules)))
    );
  }

  #outline(version: Version, isModule: boolean, parse: typeof parseScript): Script | undefined {
    return this.budget.spend(() => version.once(isModule, () => parse(version.text, isModule)));
  }

  #sameRules([before, after]: [Rule[], Rule[]]): boolean {
    const names = this.#names;
    const { width } = this.coverage;
    return names !== undefined && usedStyles(before, names, width) === usedStyles(after, names, width);
  }

  #isReadable(kind: 'script' | 'stylesheet', { before, after, contentType }: Change): boolean {
    const { defaultsToUtf8 } = this.coverage;
    // A byte order mark or a `@charset` changes how the unchanged part is read.
    const leadOf = ({ whole }: Version): string | undefined => /^(\ufeff|@charset "[^"]*")/.exec(whole)?.[0];
    return (
      leadOf(before) === leadOf(after) &&
      [before, after].every(
        (version) =>
          version.whole.length <= MAX_PARSED_BYTES &&
          version.once(`read ${kind} ${contentType} ${defaultsToUtf8}`, () =>
            isReadAsUtf8(kind, version.whole, contentType, defaultsToUtf8),
          ),
      )
    );
  }
}

function differenceOf(before: string, after: string): [Rule[], Rule[]] {
  return differingRules(parseRules(before), parseRules(after));
}
