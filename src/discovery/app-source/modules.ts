// Reads values out of an app's source without running it.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { parse } from '@babel/parser';
import type { Node, ObjectExpression } from '@babel/types';
import { messageOf } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { decodeText } from '../../text/decode-text.js';
import { shownPath } from '../../system/files.js';

/** A chain of names that is longer than this is a cycle. */
const MAX_HOPS = 50;
const ENDINGS = [
  '',
  ...['.ts', '.tsx', '.js', '.jsx', '.mjs', '.mts', '.cjs'].flatMap((ending) => [ending, `/index${ending}`]),
];

export interface Module {
  file: string;
  text: string;
  /** Every node, parents first. */
  nodes: Node[];
}

/** A node, with the module in which its names are to be looked up. */
export interface Value<Kind extends Node = Node> {
  node: Kind;
  module: Module;
}

export function descendants(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) {
    for (const child of Object.values(node).flat() as (Node | null)[]) {
      if (typeof child?.type === 'string' && !child.type.startsWith('Comment')) nodes.push(child);
    }
  }
  return nodes;
}

/** The last name in `a`, `a.b` or `<a.b>`, or the text of a string. */
export function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'MemberExpression' || node?.type === 'JSXMemberExpression') return nameOf(node.property);
  return node?.type === 'Identifier' || node?.type === 'JSXIdentifier'
    ? node.name
    : node?.type === 'StringLiteral'
      ? node.value
      : undefined;
}

export function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Of a component's file, only its scripts. One that is not closed gives nothing, and ends the search. */
function scriptOf(file: string, text: string): string {
  if (file.endsWith('.astro')) return /^[ \t\uFEFF]*---(?:([^]*?)^---|[^]*)/m.exec(text)?.[1] ?? '';
  if (!/\.(vue|svelte)$/.test(file)) return text;
  return [...text.matchAll(/<script\b(?:"[^"]*"|[^"<>])*>(?:([^]*?)<\/script>|[^]*)/g)]
    .map(([, code = '']) => code)
    .join('\n');
}

export class Modules {
  readonly #parsed = new Map<string, Module>();

  /** `files` are absolute, with forward slashes. */
  constructor(readonly files: Set<string>) {}

  load(file: string): Module {
    const module = this.#parsed.get(file) ?? { file, text: '', nodes: [] };
    if (this.#parsed.has(file)) return module;
    this.#parsed.set(file, module);
    try {
      const source = decodeText(readFileSync(file), shownPath(file));
      module.text = scriptOf(file, source);
      const hasJsx = file.endsWith('.vue')
        ? /\blang=.[jt]sx/.test(source)
        : !/\.([cm]?ts|astro|svelte)$/.test(file);
      const plugins = [
        'typescript' as const,
        'decorators-legacy' as const,
        ...(hasJsx ? ['jsx' as const] : []),
      ];
      module.nodes = descendants(
        parse(module.text, {
          sourceType: 'module',
          errorRecovery: true,
          allowReturnOutsideFunction: true,
          createImportExpressions: true,
          plugins,
        }),
      );
    } catch (error) {
      logger.warn(`Could not read routes from ${shownPath(file)}: ${messageOf(error)}`);
    }
    return module;
  }

  /** An alias such as `@/pages/x` or `@app/x` is matched by what follows its first segment. */
  imported(specifier: string, from: Module): Module | undefined {
    const bare = specifier.replace(/\.m?jsx?$/, '');
    const candidates = (stem: string): string[] => ENDINGS.map((ending) => stem + ending);
    const tails = /^([@~#]|src\/|app\/)/.test(bare) ? candidates(bare.replace(/^[^/]*/, '')) : [];
    const file = specifier.startsWith('.')
      ? candidates(path.posix.join(path.posix.dirname(from.file), bare)).find(isFile)
      : [...this.files]
          .filter((known) => tails.some((tail) => known.endsWith(tail)))
          .sort((a, b) => a.length - b.length)[0];
    return file ? this.load(file) : undefined;
  }

  exported(module: Module | undefined, name: string, hops = 0): Value | undefined {
    if (!module || hops > MAX_HOPS) return undefined;
    for (const node of module.nodes) {
      if (node.type === 'ExportDefaultDeclaration' && name === 'default')
        return this.resolve({ node: node.declaration, module }, hops + 1);
      if (node.type === 'ExportAllDeclaration') {
        const value = this.exported(this.imported(node.source.value, module), name, hops + 1);
        if (value) return value;
      }
      if (node.type !== 'ExportNamedDeclaration') continue;
      const specifier = node.specifiers.find((candidate) => nameOf(candidate.exported) === name);
      if (specifier?.type !== 'ExportSpecifier') continue;
      const local = nameOf(specifier.local) ?? '';
      return node.source
        ? this.exported(this.imported(node.source.value, module), local, hops + 1)
        : this.#declared(module, local, hops + 1);
    }
    return this.#declared(module, name, hops + 1);
  }

  /** Follows names, imports, members and type assertions to what they stand for. */
  resolve(value: Value | undefined, hops = 0): Value | undefined {
    if (!value || hops > MAX_HOPS) return undefined;
    const { node, module } = value;
    if (node.type === 'Identifier') return this.#declared(module, node.name, hops + 1);
    if (
      node.type === 'TSAsExpression' ||
      node.type === 'TSSatisfiesExpression' ||
      node.type === 'TSNonNullExpression' ||
      node.type === 'JSXExpressionContainer'
    ) {
      return this.resolve({ node: node.expression, module }, hops + 1);
    }
    if (node.type === 'AwaitExpression') return this.resolve({ node: node.argument, module }, hops + 1);
    if (node.type !== 'MemberExpression') return value;
    const holder = this.resolve({ node: node.object, module }, hops + 1);
    const key = nameOf(node.property) ?? '';
    if (holder?.node.type === 'ObjectExpression')
      return this.resolve(fieldsOf(holder as Value<ObjectExpression>).get(key), hops + 1);
    const member =
      holder?.node.type === 'TSEnumDeclaration'
        ? holder.node.members.find(({ id }) => nameOf(id) === key)
        : undefined;
    return holder && member?.initializer ? { node: member.initializer, module: holder.module } : undefined;
  }

  text(value: Value | undefined, hops = 0): string | undefined {
    const resolved = this.resolve(value, hops);
    if (!resolved) return undefined;
    const { node, module } = resolved;
    const joined = (parts: (string | Node)[]): string | undefined => {
      const texts = parts.map((part) =>
        typeof part === 'string' ? part : this.text({ node: part, module }, hops + 1),
      );
      return texts.includes(undefined) ? undefined : texts.join('');
    };
    if (node.type === 'BinaryExpression' && node.operator === '+') return joined([node.left, node.right]);
    if (node.type === 'TemplateLiteral')
      return joined(node.quasis.flatMap((part, index) => [part.value.raw, node.expressions[index] ?? '']));
    return node.type === 'StringLiteral' ? node.value : undefined;
  }

  #declared(module: Module, name: string, hops: number): Value | undefined {
    for (const node of module.nodes) {
      if (node.type === 'VariableDeclarator' && nameOf(node.id) === name && node.init)
        return this.resolve({ node: node.init, module }, hops);
      if (
        (node.type === 'ClassDeclaration' ||
          node.type === 'FunctionDeclaration' ||
          node.type === 'TSEnumDeclaration') &&
        nameOf(node.id) === name
      )
        return { node, module };
      if (node.type !== 'ImportDeclaration') continue;
      const specifier = node.specifiers.find(({ local }) => local.name === name);
      if (!specifier) continue;
      const original = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
      return this.exported(this.imported(node.source.value, module), original ?? name, hops);
    }
    return undefined;
  }
}

export function fieldsOf({ node, module }: Value<ObjectExpression>): Map<string | undefined, Value> {
  return new Map(
    node.properties.flatMap((field) =>
      field.type === 'SpreadElement'
        ? []
        : [[nameOf(field.key), { node: field.type === 'ObjectProperty' ? field.value : field, module }]],
    ),
  );
}
