// Which names a piece of strict code declares.
import type { Node } from '@babel/types';

const FUNCTION =
  /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/;

export type FunctionNode = Extract<Node, { params: unknown; body: unknown; async: unknown }>;

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTION.test(node.type);
}

export function isNode(value: unknown): value is Node {
  return typeof (value as Node | undefined)?.type === 'string';
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node).flat().filter(isNode);
}

export function namesInPattern(node?: Node | null): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ObjectPattern':
      return node.properties.flatMap((one) => namesInPattern(one.type === 'RestElement' ? one : one.value));
    case 'ArrayPattern':
      return node.elements.flatMap(namesInPattern);
    case 'RestElement':
      return namesInPattern(node.argument);
    case 'AssignmentPattern':
      return namesInPattern(node.left);
    default:
      return [];
  }
}

/** What a statement declares for the block that it stands in. */
export function blockNames(node?: Node | null): string[] {
  switch (node?.type) {
    case 'VariableDeclaration':
      return node.kind === 'var' ? [] : node.declarations.flatMap(({ id }) => namesInPattern(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return namesInPattern(node.id);
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local.name);
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return blockNames(node.declaration);
    default:
      return [];
  }
}

/** What a statement declares with `var`, for the function that it stands in. */
export function varNames(node: Node): string[] {
  if (node.type === 'VariableDeclaration')
    return node.kind === 'var' ? node.declarations.flatMap(({ id }) => namesInPattern(id)) : [];
  return /Statement$|^(SwitchCase|CatchClause|ExportNamedDeclaration)$/.test(node.type)
    ? childrenOf(node).flatMap(varNames)
    : [];
}

export function bodyNames(statements: Node[]): string[] {
  return statements.flatMap((statement) => [...blockNames(statement), ...varNames(statement)]);
}

/** The names of the scope that a node opens, if it is no function and opens one. */
export function scopeNames(node: Node): string[] | undefined {
  switch (node.type) {
    case 'BlockStatement':
      return node.body.flatMap(blockNames);
    case 'StaticBlock':
      return bodyNames(node.body);
    case 'SwitchStatement':
      return node.cases.flatMap(({ consequent }) => consequent.flatMap(blockNames));
    case 'ForStatement':
      return blockNames(node.init);
    case 'ForInStatement':
    case 'ForOfStatement':
      return blockNames(node.left);
    case 'CatchClause':
      return namesInPattern(node.param);
    case 'ClassExpression':
      return namesInPattern(node.id);
    default:
      return undefined;
  }
}
