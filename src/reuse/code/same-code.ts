// Two versions of a script are walked side by side, past the functions that never ran. If all the rest is the
// same, the new version does what the old one did, and so never runs these functions either.
import type { Identifier, Node } from '@babel/types';
import type { Script } from './parse-script.js';
import { bodyNames, isFunction, isNode, namesInPattern, scopeNames, type FunctionNode } from './scopes.js';

/** A longer name is not a minifier's, and a page may show it. */
const MAX_MINIFIED = 3;
const IGNORED = /^(type|start|end|loc|extra|shorthand)$/;
/** Where an identifier is no variable, unless the node is `computed`. */
const PLAIN_NAME = /^(key|property|label|imported|exported|meta)$/;

export interface CodeRules {
  /** Where the functions of the old version end that never ran. */
  idle: Set<number>;
  sameText(before: string, after: string): boolean;
  /** For a stylesheet that Vite's dev server has wrapped in a module. */
  sameStyles(before: string, after: string): boolean;
}

/** Each name of a scope, with its partner on the other side once that is known. */
interface Scope {
  before: Map<string, string | undefined>;
  after: Map<string, string | undefined>;
  outer?: Scope;
}

export function isSameCode(before: Script, after: Script, rules: CodeRules): boolean {
  const top = scopeOf(before.names, after.names);
  const woken: [string, string][] = [];
  const inner = (outer: Scope, a: string[] = [], b: string[] = []): Scope =>
    // In sloppy code, scopes are not as they seem. Its names must all stay.
    before.isModule && a.length + b.length > 0 ? { ...scopeOf(a, b), outer } : outer;

  const sameVariable = ({ name: a }: Identifier, { name: b }: Identifier, from: Scope): boolean => {
    let scope: Scope | undefined = from;
    while (scope && !scope.before.has(a) && !scope.after.has(b)) scope = scope.outer;
    // What `eval` runs may use any name.
    if (!scope) return a === b && !(a === 'eval' && before.isModule);
    if (!scope.before.has(a) || !scope.after.has(b)) return false;
    if (scope.before.get(a) ?? scope.after.get(b)) return scope.before.get(a) === b;
    scope.before.set(a, b);
    scope.after.set(b, a);
    if (scope === top) woken.push([a, b]);
    return a === b || Math.max(a.length, b.length) <= MAX_MINIFIED;
  };

  const sameFields = (a: Node, b: Node, scope: Scope, but: string[] = []): boolean => {
    const [old, now] = [a, b] as unknown as [Record<string, unknown>, Record<string, unknown>];
    for (const key in { ...old, ...now }) {
      if (IGNORED.test(key) || but.includes(key)) continue;
      const [x, y] = [old[key], now[key]];
      const isPlain = !old.computed && PLAIN_NAME.test(key) && isNode(x) && x.type === 'Identifier';
      if (!(isPlain ? x.name === (y as Partial<Identifier> | null)?.name : same(x, y, scope))) return false;
    }
    return true;
  };

  const sameFunction = (a: FunctionNode, b: FunctionNode, outer: Scope): boolean => {
    const [ownA, ownB] = [a, b].map((one) =>
      one.type === 'FunctionExpression' ? namesInPattern(one.id) : [],
    );
    const named = inner(outer, ownA, ownB);
    if (!sameFields(a, b, named, ['params', 'body', 'expression'])) return false;
    if (rules.idle.has(a.end ?? -1)) return lengthOf(a) === lengthOf(b);
    const [paramsA = [], paramsB = []] = [a, b].map(({ params }) => params.flatMap(namesInPattern));
    const called = inner(named, paramsA, paramsB);
    if (!same(a.params, b.params, called)) return false;
    if (a.body.type !== 'BlockStatement' || b.body.type !== 'BlockStatement')
      return same(a.body, b.body, called);
    const locals = (body: Node[], params: string[]): string[] =>
      bodyNames(body).filter((name) => !params.includes(name));
    return sameFields(
      a.body,
      b.body,
      inner(called, locals(a.body.body, paramsA), locals(b.body.body, paramsB)),
    );
  };

  const sameNode = (a: Node, b: Node, scope: Scope): boolean => {
    if (a.type !== b.type) return false;
    if (isFunction(a)) return sameFunction(a, b as FunctionNode, scope);
    const own = inner(scope, scopeNames(a), scopeNames(b));
    switch (a.type) {
      case 'Identifier':
        return sameVariable(a, b as typeof a, scope);
      case 'PrivateName':
        return a.id.name === (b as typeof a).id.name;
      case 'StringLiteral':
        return rules.sameText(a.value, (b as typeof a).value);
      case 'TemplateElement':
        return rules.sameText(a.value.raw, (b as typeof a).value.raw);
      case 'SwitchStatement':
        return (
          same(a.discriminant, (b as typeof a).discriminant, scope) && sameFields(a, b, own, ['discriminant'])
        );
      case 'ExportNamedDeclaration':
        return exportedBy(a) === exportedBy(b as typeof a) && sameFields(a, b, scope);
      case 'VariableDeclarator': {
        const [old, now] = [a, b as typeof a].map(wrappedStyles);
        if (old !== undefined && now !== undefined)
          return rules.sameStyles(old, now) && sameFields(a, b, scope, ['init']);
      }
    }
    return sameFields(a, b, own);
  };

  const same = (a: unknown, b: unknown, scope: Scope): boolean => {
    if (Array.isArray(a) && Array.isArray(b))
      return a.length === b.length && a.every((one, index) => same(one, b[index], scope));
    return isNode(a) && isNode(b) ? sameNode(a, b, scope) : (a ?? null) === (b ?? null);
  };

  if (!same(before.steps, after.steps, top)) return false;
  // The list grows as one declaration names another.
  for (const [a, b] of woken) {
    const [old, now] = [before.dormant.get(a), after.dormant.get(b)];
    if (old?.place !== now?.place || !same(old?.node, now?.node, top)) return false;
  }
  return true;
}

function scopeOf(before: string[], after: string[]): Scope {
  const unpaired = (names: string[]): Scope['before'] => new Map(names.map((name) => [name, undefined]));
  return { before: unpaired(before), after: unpaired(after) };
}

/** A function's `length`, which can be read without a call. */
function lengthOf({ params }: FunctionNode): number {
  const optional = params.findIndex(({ type }) => /^(AssignmentPattern|RestElement)$/.test(type));
  return optional < 0 ? params.length : optional;
}

/** The names that look like variables, and are read by other modules. */
function exportedBy({ declaration, source, specifiers }: Node & { type: 'ExportNamedDeclaration' }): string {
  const passedOn = source ? specifiers.map((one) => ('local' in one ? one.local.name : '')) : [];
  return [...(declaration ? bodyNames([declaration]) : []), ...passedOn].join();
}

function wrappedStyles({ id, init }: Node & { type: 'VariableDeclarator' }): string | undefined {
  const isWrapped = id.type === 'Identifier' && id.name === '__vite__css' && init?.type === 'StringLiteral';
  return isWrapped ? init.value : undefined;
}
