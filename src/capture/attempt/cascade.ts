// Which declaration gives an element its style. Only Chromium tells, and with its place in the sheet.
import type { CDPSession } from 'playwright';
import { RUNTIME_KEY } from '../page/protocol.js';
import { call } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';

/** How many `var()` are followed from one declaration. */
const MAX_VARIABLES = 20;
const LOGICAL = {
  'inline-start': 'left',
  'inline-end': 'right',
  'block-start': 'top',
  'block-end': 'bottom',
};

export interface Sheet {
  /** Of the file, or of the page for a `<style>` in its markup. Empty for one that a script made. */
  url: string;
  /** Where it starts in that file, from 0. */
  startLine: number;
  isInline: boolean;
  mapUrl?: string;
  /** The file that a dev server says it is. */
  devFile?: string;
}

export interface Declaration {
  property: string;
  value: string;
  /** The selectors of its rule that match. For a `style` attribute there are none. */
  selectors: string[];
  /** How many others its rule has, apart from variables. */
  siblings: number;
  sheet?: Sheet;
  /** In the sheet, from 0. */
  line: number;
  column: number;
  /** For a `style` attribute: all of it. */
  attribute?: string;
}

interface Style {
  styleSheetId?: string;
  cssText?: string;
  cssProperties: {
    name: string;
    value: string;
    important?: boolean;
    disabled?: boolean;
    parsedOk?: boolean;
    range?: { startLine: number; startColumn: number };
    longhandProperties?: { name: string }[];
  }[];
}
interface RuleMatch {
  rule: { style: Style; selectorList: { selectors: { text: string }[] }; nestingSelectors?: string[] };
  matchingSelectors: number[];
}
interface Level {
  inlineStyle?: Style;
  matchedCSSRules?: RuleMatch[];
}
interface Header {
  styleSheetId: string;
  sourceURL: string;
  sourceMapURL?: string;
  startLine: number;
  isInline: boolean;
  ownerNode?: number;
}

export class Cascade {
  readonly #headers = new Map<string, Header>();
  readonly #levels = new Map<number, Promise<Level[]>>();
  readonly #longhands = new Map<string, string[]>();
  readonly #onSheet = ({ header }: { header: Header }): unknown =>
    this.#headers.set(header.styleSheetId, header);

  private constructor(
    readonly tab: Tab,
    readonly session: CDPSession,
  ) {}

  /** For a page whose snapshot has been taken. */
  static async open(tab: Tab): Promise<Cascade | undefined> {
    if (!tab.session) return undefined;
    const cascade = new Cascade(tab, tab.session);
    tab.session.on('CSS.styleSheetAdded', cascade.#onSheet);
    await tab.session.send('DOM.getDocument', { depth: 0 });
    await tab.session.send('CSS.enable');
    return cascade;
  }

  async close(): Promise<void> {
    this.session.off('CSS.styleSheetAdded', this.#onSheet);
    await this.session.send('CSS.disable');
    await this.session.send('DOM.disable');
  }

  /** The declaration that wins a property of the snapshot's element, and then those of the variables that it uses. */
  async declarationsOf(index: number, property: string): Promise<Declaration[]> {
    if (!this.#levels.has(index)) this.#levels.set(index, this.#levelsOf(index));
    const levels = (await this.#levels.get(index)) ?? [];
    const longhands = await this.#longhandsOf(property);
    const own = await this.#winner(levels.slice(0, 1), [property, ...longhands]);
    const chain = own ? [own] : [];
    const followed = new Set<string>();
    for (const { value } of chain) {
      for (const [, name = ''] of value.matchAll(/var\(\s*(--[^\s,)]+)/g)) {
        if (followed.has(name) || followed.add(name).size > MAX_VARIABLES) continue;
        const definition = await this.#winner(levels, [name]);
        if (definition) chain.push(definition);
      }
    }
    return chain;
  }

  /** The element's own styles, then those of each ancestor. */
  async #levelsOf(index: number): Promise<Level[]> {
    const { session, tab } = this;
    const expression = `window[Symbol.for(${JSON.stringify(RUNTIME_KEY)})].elementAt(${index})`;
    const { objectId = '' } = (await session.send('Runtime.evaluate', { expression })).result;
    const { nodeId } = await session.send('DOM.requestNode', { objectId });
    const {
      inherited = [],
      pseudoElements = [],
      ...own
    } = await session.send('CSS.getMatchedStylesForNode', { nodeId });
    const pseudo = await call(tab.page.mainFrame(), 'pseudoAt', index);
    const matchedCSSRules = pseudoElements.find(({ pseudoType }) => `::${pseudoType}` === pseudo)?.matches;
    return [...(pseudo ? [{ matchedCSSRules }] : []), own, ...inherited];
  }

  async #winner(levels: Level[], names: string[]): Promise<Declaration | undefined> {
    for (const { inlineStyle, matchedCSSRules = [] } of levels) {
      // They come from the weakest to the strongest. The browser's own have no place.
      const blocks = [
        ...matchedCSSRules.map((match) => ({ style: match.rule.style, match })),
        ...(inlineStyle ? [{ style: inlineStyle, match: undefined }] : []),
      ];
      // The browser does not say what a shorthand with a variable sets.
      for (const { name, value } of blocks.flatMap(({ style }) => style.cssProperties))
        if (value.includes('var(') && !name.startsWith('--')) await this.#longhandsOf(name);
      const found = blocks.flatMap(({ style, match }) => {
        const written = style.cssProperties.filter(
          ({ range, disabled, parsedOk }) => range && !disabled && parsedOk !== false,
        );
        const sets = (one: Style['cssProperties'][number]): boolean =>
          [
            one.name,
            ...(this.#longhands.get(one.name) ?? one.longhandProperties?.map(({ name }) => name) ?? []),
          ].some((name) => names.includes(physical(name)));
        return written.filter(sets).map((one) => ({
          ...one,
          style,
          match,
          siblings: written.filter(({ name }) => !name.startsWith('--')).length - 1,
        }));
      });
      const winner = found.findLast(({ important }) => important) ?? found.at(-1);
      if (!winner) continue;
      const { name, value, range, style, match, siblings } = winner;
      return {
        property: name,
        value: value.replace(/!important$/i, '').trim(),
        selectors: match ? selectorsOf(match) : [],
        siblings,
        line: range?.startLine ?? 0,
        column: range?.startColumn ?? 0,
        ...(match ? { sheet: await this.#sheet(style.styleSheetId) } : { attribute: style.cssText }),
      };
    }
    return undefined;
  }

  async #longhandsOf(property: string): Promise<string[]> {
    const longhands =
      this.#longhands.get(property) ?? (await call(this.tab.page.mainFrame(), 'longhandsOf', property));
    this.#longhands.set(property, longhands);
    return longhands;
  }

  async #sheet(id = ''): Promise<Sheet | undefined> {
    const header = this.#headers.get(id);
    if (!header) return undefined;
    const { sourceURL: url, sourceMapURL, startLine, isInline, ownerNode } = header;
    const owner = ownerNode && (await this.session.send('DOM.describeNode', { backendNodeId: ownerNode }));
    const attributes = (owner && owner.node.attributes) || [];
    const devFile = attributes.includes('data-vite-dev-id')
      ? attributes[attributes.indexOf('data-vite-dev-id') + 1]
      : undefined;
    return { url, startLine, isInline, mapUrl: sourceMapURL || undefined, devFile };
  }
}

function selectorsOf({
  rule: { selectorList, nestingSelectors = [] },
  matchingSelectors,
}: RuleMatch): string[] {
  return matchingSelectors.map((index) =>
    nestingSelectors.reduce(
      (inner, outer) => (inner.includes('&') ? inner.replaceAll('&', () => outer) : `${outer} ${inner}`),
      selectorList.selectors[index]?.text ?? '',
    ),
  );
}

/** As in text that runs from left to right. */
function physical(name: string): string {
  if (name.startsWith('--')) return name;
  return name
    .replace(
      /(inset-)?((?:inline|block)-(?:start|end))/,
      (_, __, side: keyof typeof LOGICAL) => LOGICAL[side],
    )
    .replace('inline-size', 'width')
    .replace('block-size', 'height');
}
