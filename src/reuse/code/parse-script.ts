// A script's outline: the places in its text that may differ without effect. The syntax tree is not kept.
import { parse } from '@babel/parser';
import type { Function as FunctionNode, Node, Program } from '@babel/types';

const FUNCTION =
  /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;
/** How Vite starts the list of a build's chunks. */
const CHUNK_LIST = 'const __vite__mapDeps=(i,m=__vite__mapDeps,d=(m.f||(m.f=[';
/** The one use of a stylesheet that Vite's dev server has wrapped in a module. */
const STYLE_UPDATE = '\n__vite__updateStyle(__vite__id, __vite__css)';

export interface Span {
  start: number;
  end: number;
}

export interface Mark extends Span {
  /** A function, the address of an import, an entry in Vite's list of chunks, or a stylesheet that Vite has wrapped. */
  kind: 'function' | 'address' | 'chunk' | 'styles';
  /** A string's value. For a function, all that can be known of it without a call. */
  value: string;
}

/** A statement of the top level, or one variable of a declaration. */
export interface Step extends Span {
  /** Such as `const`. For a dormant variable, also how many steps come before it. */
  label: string;
}

export interface Script {
  text: string;
  /** What its top level does, in order. */
  steps: Step[];
  /** By name, the declarations of a module that do nothing until that name is used. */
  dormant: Map<string, Step[]>;
  /** In the order of their starts, with an outer one first. */
  marks: Mark[];
  /** It has an `import` or an `export` statement, so it is no classic script. */
  isOnlyModule: boolean;
}

/** Nothing where a browser may refuse the script. */
export function parseScript(text: string, isModule: boolean): Script | undefined {
  try {
    const { program } = parse(text, {
      sourceType: isModule ? 'module' : 'script',
      attachComment: false,
      createImportExpressions: true,
    });
    const { marks, hidesNames } = marksOf(program, text);
    const isOnlyModule = program.body.some(({ type }) => /^(Import|Export)/.test(type));
    // The names of a classic script are global, so any other script may use them.
    return { text, marks, isOnlyModule, ...stepsOf(program, isModule && !hidesNames) };
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function spanOf({ start, end }: Node): Span {
  return { start: start ?? 0, end: end ?? 0 };
}

function stepsOf(program: Program, mayBeDormant: boolean): Pick<Script, 'steps' | 'dormant'> {
  const steps: Step[] = [];
  const dormant = new Map<string, Step[]>();
  const add = (node: Node, label: string, inertId?: Node | null): void => {
    const name = inertId?.type === 'Identifier' ? inertId.name : '';
    if (mayBeDormant && /^[\w$]+$/.test(name)) {
      const place = node.type === 'FunctionDeclaration' ? 'hoisted' : steps.length;
      if (!dormant.has(name)) dormant.set(name, []);
      dormant.get(name)?.push({ ...spanOf(node), label: `${label} ${place}` });
    } else steps.push({ ...spanOf(node), label });
  };
  for (const node of [...program.directives, ...program.body]) {
    // A minifier joins declarations that have nothing to do with each other.
    if (node.type === 'VariableDeclaration' && /^(var|let|const)$/.test(node.kind))
      for (const one of node.declarations) add(one, node.kind, isInert(one.init) ? one.id : undefined);
    else add(node, node.type, node.type === 'FunctionDeclaration' ? node.id : undefined);
  }
  return { steps, dormant };
}

/** Whether making a value runs no code and reads no name. */
function isInert(node?: Node | null): boolean {
  if (!node) return true;
  if ('computed' in node && node.computed) return false;
  switch (node.type) {
    case 'TemplateLiteral':
      return node.expressions.length === 0;
    case 'UnaryExpression':
      return node.argument.type === 'NumericLiteral' && /^[!+-]$/.test(node.operator);
    case 'ArrayExpression':
      return node.elements.every(isInert);
    case 'ObjectExpression':
      return node.properties.every(isInert);
    case 'ObjectProperty':
      return isInert(node.value);
    default:
      return /^(String|Numeric|Boolean|Null|RegExp)Literal$/.test(node.type) || isFunction(node);
  }
}

/** `hidesNames` is set if the script can use a variable without spelling its name, by `eval` or by an escape. */
function marksOf(program: Program, text: string): { marks: Mark[]; hidesNames: boolean } {
  const marks: Mark[] = [];
  let hidesNames = false;
  const markString = (kind: Mark['kind'], node?: Node | null): void => {
    const value = node && stringOf(node);
    if (node && typeof value === 'string') marks.push({ kind, value, ...spanOf(node) });
  };
  const chunkListAt = text.includes(CHUNK_LIST) ? text.indexOf(CHUNK_LIST) + CHUNK_LIST.length - 1 : -1;
  const wrapsStyles = text.includes(STYLE_UPDATE) && text.split('__vite__css', 4).length === 3;
  for (const todo: Node[] = [program]; todo.length > 0;) {
    const node = todo.pop() as Node;
    if (isFunction(node)) marks.push(functionMark(node));
    else if ('source' in node) markString('address', node.source);
    else if (node.type === 'Identifier')
      hidesNames ||= node.name === 'eval' || node.name.length !== (node.end ?? 0) - (node.start ?? 0);
    // The parser does not look into regular expressions. A bad one stops the whole script.
    else if (node.type === 'RegExpLiteral') new RegExp(node.pattern, node.flags);
    else if (node.type === 'ArrayExpression' && node.start === chunkListAt)
      for (const element of node.elements) markString('chunk', element);
    else if (wrapsStyles && node.type === 'VariableDeclarator' && nameOf(node.id) === '__vite__css')
      markString('styles', node.init);
    for (const field of Object.values(node)) {
      if (isNode(field)) todo.push(field);
      else if (Array.isArray(field)) for (const child of field) if (isNode(child)) todo.push(child);
    }
  }
  return { marks: marks.sort((a, b) => a.start - b.start || b.end - a.end), hidesNames };
}

function functionMark(node: FunctionNode): Mark {
  const { type, async, generator, params, body } = node;
  const optional = params.findIndex((param) => /^(AssignmentPattern|RestElement)$/.test(param.type));
  const length = optional < 0 ? params.length : optional;
  const directives = 'directives' in body ? body.directives.map(({ value }) => value.value) : [];
  return {
    kind: 'function',
    value: JSON.stringify([type, async, generator, 'id' in node ? nameOf(node.id) : '', length, directives]),
    // A method's key is evaluated although the method never runs.
    start: 'key' in node ? spanOf(node.key).end : spanOf(node).start,
    end: spanOf(node).end,
  };
}

function stringOf(node: Node): string | null | undefined {
  if (node.type === 'StringLiteral') return node.value;
  const isPlain = node.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? node.quasis[0]?.value.cooked : undefined;
}

function nameOf(node?: Node | null): string {
  return node?.type === 'Identifier' ? node.name : '';
}

function isFunction(node: Node): node is FunctionNode {
  return FUNCTION.test(node.type);
}

function isNode(value: unknown): value is Node {
  return typeof (value as Node | undefined)?.type === 'string';
}
