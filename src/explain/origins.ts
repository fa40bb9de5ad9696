import type { ElementSnapshot } from '../capture/page/protocol.js';
import { call } from '../capture/tabs/runtime-calls.js';
import type { Tab } from '../capture/tabs/tab.js';
import type { Cascade, Declaration } from '../capture/attempt/cascade.js';
import type { Instance, Suspect } from '../compare/explain/suspects.js';
import type { Origin } from '../compare/explain/tell-causes.js';
import type { SourceFinder } from './source-finder.js';

/** A utility's rule has no more declarations than this beside the one. */
const UTILITY_SIBLINGS = 2;
const UTILITY =
  /[-:\d[]|^(flex|grid|block|inline|hidden|(in)?visible|italic|underline|(upper|lower)case|capitalize|truncate|border|rounded|shadow|absolute|relative|fixed|sticky|container)$/;
/** Made by CSS modules or CSS-in-JS, and renamed by any edit of their rule. */
const GENERATED = /^(css|sc|jsx|svelte|astro)-|^_|__[\w-]{5,}$/;

interface OriginTools {
  tab: Tab;
  cascade?: Cascade;
  sources: SourceFinder;
  before?: ElementSnapshot;
  after?: ElementSnapshot;
}

/** An origin, with what tells on which other pages it holds. */
export interface PlacedOrigin extends Origin {
  /** It stands in the page's own markup. */
  isOfPage?: boolean;
  /** The path of the stylesheet that it stands in. */
  sheet?: string;
}

/** What the author changed to give a style its new value. */
export async function originOf(
  { property = '', instances }: Suspect,
  tools: OriginTools,
): Promise<PlacedOrigin> {
  const { tab, cascade, sources, after } = tools;
  const [instance] = instances;
  if (!instance?.reversal) return {};
  const [own, ...variables] = (await cascade?.declarationsOf(instance.reversal.index, property)) ?? [];
  const classes = await classesBehind(tab, instance, property, own);
  const token = classes ? undefined : changedToken(variables, tools);
  const declaration = token?.definition ?? own;
  const { sheet } = declaration ?? {};
  const pageUrl = tab.page.url();
  const inMarkup =
    classes &&
    (await sources.ofClasses(
      instance.classes?.all ?? '',
      classes.added.length > 0 ? classes.added : classes.removed,
      pageUrl,
    ));
  const isInRule = declaration && (!classes || classes.added.length > 0);
  const source =
    inMarkup ?? (isInRule ? await sources.ofDeclaration(declaration, instance.element, pageUrl) : undefined);
  return {
    source,
    classes,
    token: token && { name: token.definition.property, from: token.from, to: token.definition.value },
    isOfPage:
      (sheet?.isInline && !sheet.devFile) ||
      declaration?.attribute !== undefined ||
      source?.file === sources.servedFile(pageUrl),
    sheet: after?.sheets?.find((path) => sheet?.url.replace(/[?#].*/, '').endsWith(path)),
  };
}

/** The utility classes that came or went, if they decide the property. */
async function classesBehind(
  { page }: Tab,
  { classes, reversal }: Instance,
  property: string,
  winner?: Declaration,
): Promise<Origin['classes']> {
  if (!classes || !reversal) return undefined;
  const isUtility = (name: string): boolean => UTILITY.test(name) && !GENERATED.test(name);
  const [came, went] = [classes.added.filter(isUtility), classes.removed.filter(isUtility)];
  const deciding = await call(page.mainFrame(), 'classesThatSet', reversal.index, property, [
    ...came,
    ...went,
  ]);
  const added =
    (winner?.siblings ?? 0) > UTILITY_SIBLINGS ? [] : came.filter((name) => deciding.includes(name));
  // A build drops the rule of a class that is no longer used, so that cannot be tried.
  const familyOf = (name: string): string => name.replace(/-.*/, '');
  const tried = went.filter((name) => deciding.includes(name));
  const replaced = went.filter((name) => added.some((other) => familyOf(other) === familyOf(name)));
  const removed = tried.length > 0 ? tried : classes.added.length === 0 ? went : replaced;
  return added.length + removed.length > 0 ? { added, removed } : undefined;
}

/** The first of the variables whose value is not one that it had. */
function changedToken(
  definitions: Declaration[],
  { before, after }: OriginTools,
): { definition: Declaration; from?: string } | undefined {
  // A baseline from before variables were stored cannot tell. The one at the end is the likeliest.
  if (!before?.variables) {
    const definition = definitions.findLast(({ property }) => !property.startsWith('--tw-'));
    return definition && { definition };
  }
  for (const definition of definitions) {
    const [was, is = []] = [before, after].map((snapshot) => snapshot?.variables?.[definition.property]);
    const squeeze = (value: string): string => value.replace(/\s+/g, '').slice(0, 100);
    if (was && !was.some((value) => squeeze(value) === squeeze(definition.value)))
      return { definition, from: was.find((value) => !is.includes(value)) ?? was[0] };
  }
  return undefined;
}
