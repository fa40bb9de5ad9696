// Reads a framework's config file without running it.
import path from 'node:path';
import type { Node } from '@babel/types';
import { logger } from '../../messages/logger.js';
import { shownPath, withSlashes } from '../../system/files.js';
import { descendants, isFile, nameOf, type Modules, type Value } from './modules.js';

const ENDINGS = ['js', 'mjs', 'ts', 'mts', 'cjs', 'cts'];
const MAX_HOPS = 20;

/** Stands for a value that only running the code would tell. */
const COMPUTED = Symbol('computed');

export class Settings {
  constructor(
    readonly modules: Modules,
    readonly root: Value | undefined,
  ) {}

  /** What the first of these files exports, or else what it passes to the function `callee`. `stems` have no extension. */
  static read(modules: Modules, folder: string, stems: string[], callee?: string): Settings {
    const file = stems
      .flatMap((stem) => ENDINGS.map((end) => path.join(folder, `${stem}.${end}`)))
      .find(isFile);
    if (!file) return new Settings(modules, undefined);
    const module = modules.load(withSlashes(file));
    const node = module.nodes.flatMap((part): Node[] => {
      if (callee)
        return part.type === 'CallExpression' && nameOf(part.callee) === callee ? part.arguments : [];
      if (part.type === 'AssignmentExpression' && nameOf(part.left) === 'exports') return [part.right];
      return [];
    })[0];
    return new Settings(
      modules,
      node ? { node, module } : callee ? undefined : modules.exported(module, 'default'),
    );
  }

  /** The settings under a dotted key. */
  at(key: string): Settings {
    const value = key.split('.').reduce((holder, name) => this.#field(holder, name, 0), this.root);
    return new Settings(this.modules, value);
  }

  /** As plain data, with `COMPUTED` for each part that cannot be read. */
  data(): unknown {
    return this.root && this.#data(this.root, 0);
  }

  get(key: string): unknown {
    return this.at(key).data();
  }

  /** For a key on which a wrong guess fails a test, so that nothing has to be said if it is computed. */
  textIfPlain(key: string): string | undefined {
    const value = this.get(key);
    return typeof value === 'string' ? value : undefined;
  }

  text(key: string): string | undefined {
    if (this.get(key) === COMPUTED) this.warn(key);
    return this.textIfPlain(key);
  }

  /** A text or a list of them. Gives `undefined` if none can be read. */
  texts(key: string): string[] | undefined {
    const values = [this.get(key) ?? []].flat(2);
    if (values.includes(COMPUTED)) this.warn(key);
    const texts = values.filter((value) => typeof value === 'string');
    return texts.length > 0 ? texts : undefined;
  }

  warn(key: string): void {
    const { root } = this.at(key);
    const place = root ? ` at ${shownPath(root.module.file)}:${root.node.loc?.start.line}` : '';
    logger.warn(
      `"${key}"${place} is computed, and cannot be read from source, so routes may be missed or wrong. Write it as a plain value, or use extraRoutes and discover.exclude.`,
    );
  }

  /** Looks through spreads, wrappers such as `defineConfig(…)`, and functions that return the object. */
  #field(holder: Value | undefined, name: string, hops: number): Value | undefined {
    const resolved = hops > MAX_HOPS ? undefined : this.modules.resolve(holder);
    if (!resolved) return undefined;
    const { node, module } = resolved;
    const within = (nodes: Node[]): Value | undefined =>
      nodes.map((part) => this.#field({ node: part, module }, name, hops + 1)).find(Boolean);
    if (node.type === 'CallExpression') return within([...node.arguments].reverse()) ?? within([node.callee]);
    if (node.type === 'ConditionalExpression') return within([node.consequent, node.alternate]) && resolved;
    if (node.type !== 'ObjectExpression') return within(returnsOf(node));
    for (const field of [...node.properties].reverse()) {
      const spread = field.type === 'SpreadElement' ? within([field.argument]) : undefined;
      if (spread) return spread;
      if (field.type !== 'SpreadElement' && !field.computed && nameOf(field.key) === name)
        return { node: field.type === 'ObjectProperty' ? field.value : field, module };
    }
    return undefined;
  }

  #data(value: Value, hops: number): unknown {
    const text = this.modules.text(value);
    if (text !== undefined) return text;
    const resolved = hops > MAX_HOPS ? undefined : this.modules.resolve(value);
    if (!resolved) return COMPUTED;
    const { node, module } = resolved;
    const read = (part: Node): unknown => this.#data({ node: part, module }, hops + 1);
    switch (node.type) {
      case 'BooleanLiteral':
      case 'NumericLiteral':
        return node.value;
      case 'ArrayExpression':
        return node.elements.flatMap((item) =>
          item?.type === 'SpreadElement' ? read(item.argument) : item ? [read(item)] : [],
        );
      case 'ObjectExpression': {
        const object: Record<string, unknown> = {};
        for (const field of node.properties) {
          const spread = field.type === 'SpreadElement' ? read(field.argument) : undefined;
          const key =
            field.type === 'SpreadElement' ? '' : field.computed ? read(field.key) : nameOf(field.key);
          if (spread === COMPUTED || typeof key !== 'string') return COMPUTED;
          Object.assign(
            object,
            spread ?? { [key]: field.type === 'ObjectProperty' ? read(field.value) : COMPUTED },
          );
        }
        return object;
      }
      default:
        return COMPUTED;
    }
  }
}

/** What a function may return. */
export function returnsOf(node: Node): Node[] {
  if (!/Function|ObjectMethod/.test(node.type) || !('body' in node)) return [];
  const body = node.body as Node;
  if (body.type !== 'BlockStatement') return [body];
  const inner = new Set(
    descendants(body)
      .filter(({ type }) => /Function|Method/.test(type))
      .flatMap(descendants),
  );
  return descendants(body).flatMap((part) =>
    part.type === 'ReturnStatement' && part.argument && !inner.has(part) ? [part.argument] : [],
  );
}
