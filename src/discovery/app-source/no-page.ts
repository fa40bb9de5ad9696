// Tells the files that have an address, and no page to show there. In doubt, a file is a page.
import { readFileSync } from 'node:fs';
import type { JSXElement, Node } from '@babel/types';
import { withSlashes } from '../../system/files.js';
import { descendants, nameOf, type Modules } from './modules.js';

const LEAVES = /^(redirect|permanentRedirect|redirectDocument|navigateTo|notFound)$/;
const MAY_LEAVE = /redirect|navigate|notFound|404/i;
/** The exports that run whenever a page is asked for. */
const ENTRIES = ['default', 'load', 'loader', 'clientLoader', 'getServerSideProps', 'getStaticProps'];
const SAYS_NOT_FOUND = /\b404\b|not found|notFound\(/i;
const LOADS_CONTENT =
  /\bawait\b|fetch|query|loader|\bload\b|useAsyncData|getStatic|getServerSide|generateStatic|<Content/i;
const READS_ADDRESS = /params\b|useRoute|\$route|pathname|\bdata\b/i;
const BRANCHES = /\b(if|catch|switch)\b|\s(\?\??|&&|\|\|)\s/;

export function sourceOf(file: string): string {
  return readFileSync(file, 'latin1').replaceAll('\0', '');
}

/** Whether the files of one page always redirect or answer 404, or are the catch-all that says "not found". */
export function isNoPage(modules: Modules, pattern: string, files: string[]): boolean {
  const code = files.filter((file) => /\.([cm]?[jt]sx?|vue|svelte|astro)$/.test(file));
  if (code.some((file) => MAY_LEAVE.test(sourceOf(file)) && fileLeaves(modules, file))) return true;
  if (!/\[\.\.\.[^/]*$/.test(pattern)) return false;
  const source = code.map(sourceOf).join('\n');
  const showsContent = LOADS_CONTENT.test(source) || (READS_ADDRESS.test(source) && BRANCHES.test(source));
  return !showsContent && (SAYS_NOT_FOUND.test(source) || /\[\.\.\.(404|not[_-]?found)\]/i.test(pattern));
}

function fileLeaves(modules: Modules, file: string): boolean {
  const module = modules.load(withSlashes(file));
  const program = module.nodes.find((node) => node.type === 'Program');
  return (
    bodyLeaves(program?.body ?? []) ||
    ENTRIES.some(
      (name) => isExported(program?.body ?? [], name) && alwaysLeaves(modules.exported(module, name)?.node),
    )
  );
}

/** `statements` are those of a module. */
export function isExported(statements: Node[], name: string): boolean {
  return statements.some((node) => {
    if (node.type === 'ExportDefaultDeclaration') return name === 'default';
    if (node.type !== 'ExportNamedDeclaration') return false;
    const { declaration, specifiers } = node;
    const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
    return (
      specifiers.some(({ exported }) => nameOf(exported) === name) ||
      declared.some((item) => item && 'id' in item && nameOf(item.id) === name)
    );
  });
}

/** Whether a function ends in a redirect or a 404 on every way through it. */
export function alwaysLeaves(node: Node | undefined): boolean {
  if (!node || !/Function|ObjectMethod/.test(node.type) || !('body' in node)) return false;
  const body = node.body as Node;
  return body.type === 'BlockStatement' ? bodyLeaves(body.body) : leaves(body);
}

export function isRedirectElement({ openingElement }: JSXElement): boolean {
  return (
    /^(Navigate|Redirect)$/.test(nameOf(openingElement.name) ?? '') &&
    openingElement.attributes.some((item) => item.type === 'JSXAttribute' && nameOf(item.name) === 'to')
  );
}

function bodyLeaves(statements: Node[]): boolean {
  const exit = statements.findIndex(leaves);
  const returnsPage = (node: Node): boolean => node.type === 'ReturnStatement' && !leaves(node);
  return exit >= 0 && !statements.slice(0, exit).flatMap(descendants).some(returnsPage);
}

function leaves(node: Node | null | undefined): boolean {
  switch (node?.type) {
    case 'ExpressionStatement':
      return leaves(node.expression);
    case 'ThrowStatement':
      return leaves(node.argument) || (node.argument.type !== 'ConditionalExpression' && has404(node));
    case 'ReturnStatement':
    case 'AwaitExpression':
      return leaves(node.argument);
    case 'JSXElement':
      return isRedirectElement(node);
    case 'ObjectExpression':
      // The result of Next's data functions.
      return node.properties.some(
        (field) =>
          field.type === 'ObjectProperty' &&
          (nameOf(field.key) === 'redirect'
            ? field.value.type === 'ObjectExpression' &&
              descendants(field.value).some((part) => nameOf(part) === 'destination')
            : nameOf(field.key) === 'notFound' && field.value.type === 'BooleanLiteral' && field.value.value),
      );
    case 'CallExpression': {
      const name = nameOf(node.callee) ?? '';
      const [first] = node.arguments;
      if (name === 'definePageMeta')
        return (
          first?.type === 'ObjectExpression' &&
          first.properties.some((field) => 'key' in field && nameOf(field.key) === 'redirect')
        );
      if (name === 'rewrite') return nameOf(first) === '/404';
      return LEAVES.test(name) || (name === 'error' && node.callee.type === 'Identifier' && has404(node));
    }
    default:
      return false;
  }
}

function has404(node: Node): boolean {
  return descendants(node).some((part) => part.type === 'NumericLiteral' && part.value === 404);
}
