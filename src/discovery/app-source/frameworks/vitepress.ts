import path from 'node:path';
import { CLOSING_SLASH, literal } from '../../page-patterns.js';
import { filesIn, type App, type FrameworkRouter } from '../framework.js';
import { returnsOf, Settings } from '../settings.js';
import { rewriter } from './vitepress-rewrites.js';

const PARAMETER = /(\[\w+\])/;

/** Its root is the folder that holds `.vitepress`. */
export const vitePress: FrameworkRouter = {
  base: (app) => holderOf(configsOf(app), 'base').textIfPlain('base'),
  pages(app) {
    const configs = configsOf(app);
    const folder = path.resolve(app.root, holderOf(configs, 'srcDir').text('srcDir') ?? '.');
    const excluded = configs.flatMap((config) => config.texts('srcExclude') ?? []);
    const ending = holderOf(configs, 'cleanUrls').get('cleanUrls') === true ? '' : '.html';
    const rewrite = rewriter(Object.fromEntries([...configs].reverse().flatMap(rewritesOf)));
    return filesIn(folder, '**/*.md', ['**/dist/**', ...excluded]).flatMap((name) => {
      const file = path.join(folder, name);
      return (PARAMETER.test(name) ? instancesOf(app, folder, name) : [name])
        .map(rewrite)
        .filter((page) => page !== '404.md')
        .map((page) => {
          const parts = `/${page.replace(/\.md$/, '')}`.split(PARAMETER);
          const stem = parts.map((part, index) => (index % 2 ? part : literal(part))).join('');
          return {
            pattern: stem.endsWith('/index') ? stem.replace(/\/index$/, CLOSING_SLASH) : stem + ending,
            files: [file],
          };
        });
    });
  },
};

/** The config, and then those that it extends. */
function configsOf({ modules, root }: App): [Settings, ...Settings[]] {
  const configs: [Settings, ...Settings[]] = [
    Settings.read(modules, root, ['.vitepress/config/index', '.vitepress/config']),
  ];
  for (let base = configs[0].at('extends'); base.root; base = base.at('extends')) {
    if (configs.some((config) => config.root?.node === base.root?.node)) break;
    configs.push(base);
  }
  return configs;
}

function holderOf(configs: [Settings, ...Settings[]], key: string): Settings {
  return configs.find((config) => config.at(key).root) ?? configs[0];
}

function rewritesOf(config: Settings): [string, string][] {
  const given = config.get('rewrites') ?? {};
  const entries = Object.entries(Object(given) as object);
  const rules = entries.filter((rule): rule is [string, string] => typeof rule[1] === 'string');
  if (typeof given !== 'object' || rules.length < entries.length) config.warn('rewrites');
  return rules;
}

/** The files that a dynamic page's `.paths` file lists. Where they are computed, the page stays a pattern. */
function instancesOf({ modules }: App, folder: string, name: string): string[] {
  const loader = Settings.read(modules, folder, [name.replace(/\.md$/, '.paths')]);
  // VitePress makes no page of it then.
  if (!loader.root) return [];
  const paths = modules.resolve(loader.at('paths').root);
  if (!paths) return [name];
  const returned = returnsOf(paths.node);
  const lists = returned.length > 0 ? returned.map((node) => ({ node, module: paths.module })) : [paths];
  // A list that has a name may be added to.
  const mayGrow = /\.(push|unshift|splice)\(/.test(paths.module.text);
  const entries = lists.flatMap((list) => new Settings(modules, list).data());
  const filled = entries.map((entry) => {
    const { params = {} } = Object(entry) as { params?: Record<string, unknown> };
    return name.replace(/\[(\w+)\]/g, (parameter, key: string) =>
      /string|number/.test(typeof params[key]) ? String(params[key]) : parameter,
    );
  });
  return [...filled, ...(mayGrow ? [name] : [])];
}
