import { readFileSync } from 'node:fs';
import type { Node } from '@babel/types';
import { descendants, Modules, nameOf, type Module, type Value } from './modules.js';
import { RecordReader, routesOption, type RouteRecord } from './route-records.js';

const TAKES_ROUTES = /^(provideRouter|create(Browser|Hash|Memory)Router|useRoutes|createRoutesFromElements)$/;
const TAKES_OPTIONS = /^(createRouter|VueRouter|Router)$/;
const USES_HASH = /createWebHashHistory\(|createHashRouter\(|withHashLocation\(|useHash:\s*true|<HashRouter/;
const CATCH_ALL = /(^|\/)(\*+|:\w+\(\.[*+]\)[*+?]?)$/;
/** A name, with Vue Router's expression for it and its modifier. */
const PARAMETER = /:((?<=(?:^|\/):)[\w-]+(?=\??(?:\/|$))|\w+)(?:\((?:\\.|[^\\()]|\([^()]*\))*\))?([?*+]?)/g;

/** The patterns in the route lists of Angular, Vue Router and React Router. `entries` are the files to start from. */
export function routeArrays(files: string[], entries: string[]): string[] {
  const modules = new Modules(new Set(files));
  const reader = new RecordReader(modules);
  const candidates = entries
    .filter((file) => /rout|path/i.test(readFileSync(file, 'latin1').replaceAll('\0', '')))
    .map((file) => modules.load(file));
  const handedToRouter = candidates.flatMap((module) =>
    module.nodes.flatMap((node) => rootAt(modules, node, module) ?? []),
  );
  const roots = handedToRouter.length > 0 ? handedToRouter : candidates.flatMap(looseLists);
  const read = roots.map((root) => ({ node: modules.resolve(root)?.node, records: reader.list(root) }));
  const prefix = candidates.some(({ text }) => USES_HASH.test(text)) ? '/#' : '';
  return read
    .filter(({ node }) => !node || !reader.nested.has(node))
    .flatMap(({ records }) => patternsOf(records, ''))
    .map((pattern) => prefix + pattern);
}

function rootAt(modules: Modules, node: Node, module: Module): Value | undefined {
  if (node.type === 'JSXElement')
    return /^(Routes|Switch)$/.test(nameOf(node.openingElement.name) ?? '') && isRouteList(node)
      ? { node, module }
      : undefined;
  if ((node.type !== 'CallExpression' && node.type !== 'NewExpression') || !node.arguments[0])
    return undefined;
  const [name, first] = [nameOf(node.callee) ?? '', { node: node.arguments[0], module }];
  if (TAKES_ROUTES.test(name) || module.text.startsWith('RouterModule.forRoot', node.start ?? 0))
    return first;
  return TAKES_OPTIONS.test(name) ? routesOption(modules, first) : undefined;
}

/** Where no router is set up in the files, lists that are called routes or exported from such a file. */
function looseLists(module: Module): Value[] {
  return module.nodes.flatMap((node) => {
    const isNamed = node.type === 'VariableDeclarator' && /routes?$/i.test(nameOf(node.id) ?? '');
    const list = isNamed
      ? node.init
      : node.type === 'ExportDefaultDeclaration' && /rout/i.test(module.file.split('/').slice(-2).join())
        ? node.declaration
        : undefined;
    return list &&
      isRouteList(list) &&
      descendants(list)
        .slice(0, 3)
        .some(({ type }) => type === 'ArrayExpression')
      ? [{ node: list, module }]
      : [];
  });
}

function isRouteList(list: Node): boolean {
  return descendants(list).some((node) => /^(path|index|route|Route)$/.test(nameOf(node) ?? ''));
}

function bracketed(path: string): string {
  return path.replace(PARAMETER, (_, name: string, modifier: string) => {
    const parameter = `[${/[*+]/.test(modifier) ? '...' : ''}${name}]`;
    return /[*?]/.test(modifier) ? `[${parameter}]` : parameter;
  });
}

function patternsOf(records: RouteRecord[], parent: string): string[] {
  return records.flatMap(({ path, kind, children }) => {
    const known = (path ?? '').replace(CATCH_ALL, '');
    const isOpen = known !== (path ?? '');
    // `/files/*` also matches `/files`; a bare `*` is the "not found" page.
    if (isOpen && known === '') return patternsOf(children, parent);
    const own = `${path?.startsWith('/') ? '' : parent}/${bracketed(known)}`;
    const isPage =
      kind === 'page' &&
      path !== undefined &&
      !children.some((child) => child.path === '' && child.kind === 'redirect');
    return [...(isPage ? [isOpen ? `${own}/[[...rest]]` : own] : []), ...patternsOf(children, own)];
  });
}
