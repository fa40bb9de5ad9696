import type { Node } from '@babel/types';
import { descendants, nameOf, type Module, type Modules, type Value } from './modules.js';
import { sourceOf } from './no-page.js';
import { pagesOf } from './record-pages.js';
import { RecordReader, routesOption } from './route-records.js';

const TAKES_ROUTES = /^(provideRouter|create(Browser|Hash|Memory)Router|useRoutes|createRoutesFromElements)$/;
const TAKES_OPTIONS = /^(createRouter|VueRouter|Router)$/;
const USES_HASH = /createWebHashHistory\(|createHashRouter\(|withHashLocation\(|useHash:\s*true|<HashRouter/;

/** The patterns in the route lists of Angular, Vue Router and React Router. `entries` are the files to start from. */
export function routeArrays(modules: Modules, entries: string[]): string[] {
  const reader = new RecordReader(modules);
  const candidates = entries
    .filter((file) => /rout|path/i.test(sourceOf(file)))
    .map((file) => modules.load(file));
  const handedToRouter = candidates.flatMap((module) =>
    module.nodes.flatMap((node) => rootAt(modules, node, module) ?? []),
  );
  const roots = handedToRouter.length > 0 ? handedToRouter : candidates.flatMap(looseLists);
  const read = roots.map((root) => ({ node: modules.resolve(root)?.node, records: reader.list(root) }));
  const prefix = candidates.some(({ text }) => USES_HASH.test(text)) ? '/#' : '';
  const patterns = read
    .filter(({ node }) => !node || !reader.nested.has(node))
    .flatMap(({ records }) => pagesOf(records))
    .map(({ pattern }) => prefix + pattern);
  // A new app has a router with no routes yet, and shows its shell.
  return patterns.length === 0 && handedToRouter.length > 0 && reader.isComplete ? ['/'] : patterns;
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
