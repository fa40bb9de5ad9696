import type { StoredCoverage } from './stored-coverage.js';
import type { Script } from './code/parse-script.js';
import { isSameCode } from './code/same-code.js';
import type { Renames, Shape } from './renames.js';
import { parseRules, type Rule } from './styles/parse-rules.js';
import { differingRules, usedStyles } from './styles/used-styles.js';

/** Vite's dev server makes this anew at each start. Only its socket needs it, and the source map repeats it. */
const VITE_TOKEN = /^const wsToken = "[\w-]*";$|^\/\/# sourceMappingURL=data:.*$/gm;

/** One version of a stylesheet or a script. It is parsed once for all pages. */
export class Version {
  readonly #differences = new Map<Version, [Rule[], Rule[]]>();
  readonly #scripts = new Map<boolean, Promise<Script>>();

  constructor(readonly text: string) {}

  differenceTo(after: Version): [Rule[], Rule[]] {
    const difference =
      this.#differences.get(after) ?? differingRules(parseRules(this.text), parseRules(after.text));
    this.#differences.set(after, difference);
    return difference;
  }

  script(isModule: boolean): Promise<Script> {
    const script =
      this.#scripts.get(isModule) ??
      import('./code/parse-script.js').then(({ parseScript }) => parseScript(this.text, isModule));
    this.#scripts.set(isModule, script);
    return script;
  }
}

/** Tells whether two versions of a file are the same to one page. It throws on what it cannot read. */
export class FileEquivalence {
  /** The page's new HTML, if that has changed. */
  document?: Shape;
  readonly #names?: Set<string>;

  constructor(
    readonly coverage: StoredCoverage,
    readonly renames: Renames,
  ) {
    this.#names = coverage.names && new Set(coverage.names);
  }

  sameDocument(after: Shape): boolean {
    const before = this.coverage.document;
    this.document = after;
    return before !== undefined && this.renames.sameShape(before, after);
  }

  sameStyles(before: Version, after: Version): boolean {
    const names = this.#names;
    if (!names || before.text.includes('\0') || after.text.includes('\0')) return false;
    const [old, now] = before.differenceTo(after);
    const used = (rules: Rule[]): string => usedStyles(rules, names, this.coverage.width);
    return this.renames.sameText(used(old), used(now));
  }

  async sameScript(url: string, before: Version, after: Version): Promise<boolean> {
    if (url.endsWith('/@vite/client'))
      return before.text.replace(VITE_TOKEN, '') === after.text.replace(VITE_TOKEN, '');
    const { idle, quoted, modules } = this.coverage;
    if (before.text.includes('use asm') || quoted.some((start) => before.text.includes(start))) return false;
    // What was imported has no element to say so. It shows by its own imports and exports.
    const old = await (modules.includes(url)
      ? before.script(true)
      : before.script(false).catch(() => before.script(true)));
    return isSameCode(old, await after.script(old.isModule), {
      idle: new Set(idle[url]?.length === before.text.length ? idle[url].ends : []),
      sameText: (a, b) => this.renames.sameText(a, b),
      sameStyles: (a, b) => a === b || this.sameStyles(new Version(a), new Version(b)),
    });
  }
}
