// The route objects and <Route> elements of Angular, Vue Router and React Router, in one shape.
import type { CallExpression, JSXElement, Node, ObjectExpression } from '@babel/types';
import { logger } from '../../messages/logger.js';
import { shownPath } from '../../system/files.js';
import { descendants, fieldsOf, nameOf, type Module, type Modules, type Value } from './modules.js';
import { alwaysLeaves, isRedirectElement } from './no-page.js';

const MAX_NESTING = 30;
const VIEWS = ['component', 'components', 'loadComponent', 'element', 'Component', 'lazy', 'render'];
const HANDLERS = ['loader', 'action'];

export interface RouteRecord {
  /** Missing for a layout that adds nothing to the path. */
  path?: string;
  /** `no page` answers with a redirect, or with data. */
  kind: 'page' | 'no page' | 'group';
  children: RouteRecord[];
  /** Its route module. */
  file?: string;
}

/** What only React Router's framework mode knows: the files that its list names. */
export interface RouteModules {
  folder: string;
  record(path: string, file: string, children: RouteRecord[]): RouteRecord;
  flatRoutes(options: Value | undefined): RouteRecord[];
}

export class RecordReader {
  /** The lists that have been read as a part of another. */
  readonly nested = new Set<Node>();

  isComplete = true;

  constructor(
    readonly modules: Modules,
    readonly routeModules?: RouteModules,
  ) {}

  list(value: Value | undefined, depth = 0): RouteRecord[] {
    if (!value || depth > MAX_NESTING) return [];
    const resolved = this.modules.resolve(value);
    if (!resolved) return this.#unreadable(value);
    const { node, module } = resolved;
    const each = (nodes: (Node | null)[]): RouteRecord[] =>
      nodes.flatMap((item) => this.list(item ? { node: item, module } : undefined, depth + 1));
    if (depth > 0) this.nested.add(node);
    switch (node.type) {
      case 'ArrayExpression':
        return each(node.elements);
      case 'SpreadElement':
        return each([node.argument]);
      case 'ConditionalExpression':
        return each([node.consequent, node.alternate]);
      case 'LogicalExpression':
        return each([node.right]);
      case 'JSXFragment':
        return each(node.children);
      case 'JSXElement':
        return nameOf(node.openingElement.name) === 'Route'
          ? this.#record(attributesOf({ node, module }), each(node.children), depth)
          : each(node.children);
      case 'ObjectExpression':
        return this.#record(fieldsOf({ node, module }), [], depth);
      case 'CallExpression':
        return this.#call({ node, module }, each);
      case 'ClassDeclaration':
        return this.#ngModule(module, depth + 1);
      case 'JSXText':
      case 'JSXEmptyExpression':
      case 'NullLiteral':
        return [];
      default:
        return this.#unreadable(resolved);
    }
  }

  #record(fields: Map<string | undefined, Value>, inner: RouteRecord[], depth: number): RouteRecord[] {
    const given = fields.get('path');
    const path = given ? this.modules.text(given) : fields.has('index') ? '' : undefined;
    if (given && path === undefined) return this.#unreadable(given);
    if (fields.has('outlet') || fields.has('matcher')) return [];
    const element = this.modules.resolve(fields.get('element'))?.node;
    const redirects =
      fields.has('redirectTo') ||
      fields.has('redirect') ||
      (element?.type === 'JSXElement' && isRedirectElement(element)) ||
      [...VIEWS, 'loader'].some((key) => alwaysLeaves(this.modules.resolve(fields.get(key))?.node));
    const children = [
      ...inner,
      ...this.list(fields.get('children'), depth + 1),
      ...this.#lazy(fields.get('loadChildren'), depth + 1),
    ];
    const file = this.modules.text(fields.get('file'));
    if (this.routeModules && file && path !== undefined)
      return [this.routeModules.record(path, file, children)];
    const hasView = VIEWS.some((view) => fields.has(view));
    const isGroup = (children.length > 0 || fields.has('loadChildren')) && !hasView;
    const isResource = !hasView && HANDLERS.some((key) => fields.has(key));
    return [
      { path, kind: redirects ? 'no page' : isGroup ? 'group' : isResource ? 'no page' : 'page', children },
    ];
  }

  /** The helpers of React Router's `routes.ts`, and wrappers that hand a list on. */
  #call(value: Value<CallExpression>, each: (nodes: Node[]) => RouteRecord[]): RouteRecord[] {
    const { node, module } = value;
    const [first] = node.arguments;
    const children = (): RouteRecord[] =>
      each(
        node.arguments
          .slice(nameOf(node.callee) === 'route' ? 2 : 1)
          .filter(
            (argument) =>
              !/String|Object|Template/.test(
                this.modules.resolve({ node: argument, module })?.node.type ?? '',
              ),
          ),
      );
    const textAt = (index: number): string | undefined =>
      this.modules.text(node.arguments[index] && { node: node.arguments[index], module });
    const page = (path: string, file: string | undefined): RouteRecord[] => [
      this.routeModules && file
        ? this.routeModules.record(path, file, children())
        : { path, kind: 'page', children: children() },
    ];
    const path = textAt(0);
    switch (nameOf(node.callee)) {
      case 'index':
        return page('', path);
      case 'route':
        if (first?.type === 'NullLiteral') return children();
        return path === undefined ? this.#unreadable(value) : page(path, textAt(1));
      case 'prefix':
        return path === undefined ? this.#unreadable(value) : [{ path, kind: 'group', children: children() }];
      case 'flatRoutes':
        // Another package's function of this name takes a folder first.
        return this.routeModules && path === undefined
          ? this.routeModules.flatRoutes(first && { node: first, module })
          : this.#unreadable(value);
      case 'layout':
        return children();
      case 'concat':
        return each([
          ...(node.callee.type === 'MemberExpression' ? [node.callee.object] : []),
          ...node.arguments,
        ]);
      case 'createRoutesFromElements':
      case 'setupLayouts':
        return each(node.arguments.slice(0, 1));
      default:
        return this.#unreadable(value);
    }
  }

  /** `() => import('./x').then((m) => m.Y)`, its `await` form, or the older `'./x#Y'`. */
  #lazy(value: Value | undefined, depth: number): RouteRecord[] {
    const resolved = this.modules.resolve(value);
    if (!resolved) return [];
    const nodes = descendants(resolved.node);
    const source = nodes.find((node) => node.type === 'ImportExpression')?.source;
    const member = nodes.find(
      (node) => node.type === 'MemberExpression' && !/^(then|catch)$/.test(nameOf(node) ?? ''),
    );
    const picked = nameOf(member) ?? nameOf(nodes.find((node) => node.type === 'ObjectProperty')?.key);
    const [specifier, name = picked ?? 'default'] = nameOf(source ?? resolved.node)?.split('#') ?? [];
    const target = specifier
      ? this.modules.exported(this.modules.imported(specifier, resolved.module), name)
      : undefined;
    return target ? this.list(target, depth) : this.#unreadable(resolved);
  }

  /** An Angular module has its routes in a `forChild` call, in its own file or in a routing module that it imports. */
  #ngModule(module: Module, depth: number): RouteRecord[] {
    const imports = module.nodes.flatMap((node) =>
      node.type === 'ImportDeclaration' && /rout/i.test(node.source.value)
        ? (this.modules.imported(node.source.value, module) ?? [])
        : [],
    );
    return [module, ...imports].flatMap((holder) =>
      holder.nodes.flatMap((node) => {
        const isRoutes =
          node.type === 'CallExpression' && holder.text.startsWith('RouterModule.forChild', node.start ?? 0);
        return isRoutes && node.arguments[0]
          ? this.list({ node: node.arguments[0], module: holder }, depth)
          : [];
      }),
    );
  }

  #unreadable({ node, module }: Value): RouteRecord[] {
    this.isComplete = false;
    logger.warn(
      `The routes at ${shownPath(module.file)}:${node.loc?.start.line} are computed, and cannot be read from source. List them in extraRoutes.`,
    );
    return [];
  }
}

function attributesOf({ node, module }: Value<JSXElement>): ReturnType<typeof fieldsOf> {
  return new Map(
    node.openingElement.attributes.flatMap((item) =>
      item.type === 'JSXAttribute' ? [[nameOf(item.name), { node: item.value ?? item, module }]] : [],
    ),
  );
}

export function routesOption(modules: Modules, value: Value | undefined): Value | undefined {
  const options = modules.resolve(value);
  return options?.node.type === 'ObjectExpression'
    ? fieldsOf(options as Value<ObjectExpression>).get('routes')
    : undefined;
}
