import { parse } from '@babel/parser';
import type { Node, Program } from '@babel/types';
import { bodyNames, childrenOf, isFunction } from './scopes.js';

/** A declaration at the top of a module that does nothing until its name is used. */
export interface Dormant {
  node: Node;
  /** Its kind, and how many steps come before it. */
  place: string;
}

export interface Script {
  isModule: boolean;
  /** What its top level does, in order. */
  steps: Node[];
  /** The names of a module's top level. Those of a classic script are global. */
  names: string[];
  dormant: Map<string, Dormant>;
}

/** Throws where a browser may refuse the script. */
export function parseScript(code: string, isModule: boolean): Script {
  const { program } = parse(code, {
    sourceType: isModule ? 'module' : 'script',
    attachComment: false,
    createImportExpressions: true,
  });
  checkPatterns(program);
  if (!isModule)
    return { isModule, steps: [...program.directives, ...program.body], names: [], dormant: new Map() };
  const names = bodyNames(program.body);
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const steps: Node[] = [];
  const dormant = new Map<string, Dormant>();
  for (const node of program.body.flatMap(oneByOne)) {
    const [declarator] = node.type === 'VariableDeclaration' ? node.declarations : [];
    const id = node.type === 'FunctionDeclaration' ? node.id : isInert(declarator?.init) && declarator?.id;
    if (id && id.type === 'Identifier' && counts.get(id.name) === 1)
      dormant.set(id.name, { node, place: declarator ? String(steps.length) : 'hoisted' });
    else steps.push(node);
  }
  return { isModule, steps, names, dormant };
}

/** A minifier joins declarations that have nothing to do with each other. */
function oneByOne(node: Node): Node[] {
  return node.type === 'VariableDeclaration'
    ? node.declarations.map((one) => ({ ...node, declarations: [one] }))
    : [node];
}

/** Whether making a value runs no code and reads no name. */
function isInert(node?: Node | null): boolean {
  if (!node) return true;
  if ('computed' in node && node.computed) return false;
  switch (node.type) {
    case 'TemplateLiteral':
      return node.expressions.length === 0;
    case 'UnaryExpression':
      return node.argument.type === 'NumericLiteral';
    case 'ArrayExpression':
      return node.elements.every(isInert);
    case 'ObjectExpression':
      return node.properties.every(isInert);
    case 'ObjectProperty':
      return isInert(node.value);
    default:
      return node.type.endsWith('Literal') || isFunction(node);
  }
}

/** The parser does not look into regular expressions. A bad one stops the whole script. */
function checkPatterns(program: Program): void {
  for (const todo: Node[] = [program]; todo.length > 0;) {
    const node = todo.pop() as Node;
    if (node.type === 'RegExpLiteral') new RegExp(node.pattern, node.flags);
    for (const child of childrenOf(node)) todo.push(child);
  }
}
