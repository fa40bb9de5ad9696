import path from 'node:path';
import picomatch from 'picomatch';
import { withSlashes } from '../../../system/files.js';
import { filesIn, patternOf, TEST_FILES, type App, type Framework, type Page } from '../framework.js';
import { isFile, nameOf } from '../modules.js';
import { isNoPage, sourceOf } from '../no-page.js';
import { bracketed } from '../record-pages.js';
import { htmlRoutes } from '../served-build.js';
import { Settings } from '../settings.js';
import { layersOf, nuxtSettings, type NuxtLayer } from './nuxt-layers.js';

const EXTENSIONS = ['.vue', '.js', '.jsx', '.mjs', '.ts', '.tsx'];

export const nuxt: Framework = {
  packages: /^nuxt3?$/,
  config: /^nuxt\.config\./,
  layout: /^(app\/|src\/)?pages\/.+\.vue$/,
  base: (app) => nuxtSettings(app).textIfPlain('app.baseURL'),
  build(app) {
    const output = path.join(app.root, '.output/public');
    const assets = nuxtSettings(app).textIfPlain('app.buildAssetsDir') ?? '_nuxt';
    const servedAt = path.posix.join('/', assets, 'builds/latest.json');
    return { stamp: path.join(output, servedAt), servedAt, prerendered: () => htmlRoutes(output) };
  },
  pages(app) {
    const settings = nuxtSettings(app);
    const layers = layersOf(app);
    const hasRouter = settings.get('pages') !== false && settings.get('pages.enabled') !== false;
    const isIgnored = ignoreTest(app, settings);
    const byPattern = new Map<string, string>();
    for (const layer of hasRouter ? layers : [])
      for (const [pattern, file] of pageFiles(layer, settings, isIgnored))
        if (!byPattern.has(pattern)) byPattern.set(pattern, file);
    // With no pages, `app.vue` is the one page.
    if (byPattern.size === 0)
      return [{ pattern: '/', files: layers.map(({ source }) => path.join(source, 'app.vue')) }];
    const rules = Object.entries(
      Object(settings.get('routeRules')) as Record<string, { redirect?: unknown } | undefined>,
    );
    const moved = rules.filter(([, rule]) => rule?.redirect).map(([from]) => from);
    const isMoved = (pattern: string): boolean => moved.includes(pattern);
    return [...byPattern]
      .filter(([pattern, file]) => !isMoved(pattern) && !isNoPage(app.modules, pattern, [file]))
      .map(([pattern, file]): Page => ({ pattern: ownPath(app, file) ?? pattern, files: [file] }));
  },
};

/** Each pattern of a layer with its file. Of `a.vue` and `a/index.vue`, the inner one decides what is shown. */
function pageFiles(
  layer: NuxtLayer,
  settings: Settings,
  isIgnored: (file: string) => boolean,
): Map<string, string> {
  const folder = path.resolve(layer.source, layer.settings.text('dir.pages') ?? 'pages');
  const extensions = [...EXTENSIONS, ...(settings.texts('extensions') ?? [])];
  const wanted = settings.texts('pages.pattern') ?? extensions.map((extension) => `**/*${extension}`);
  return new Map(
    filesIn(folder, wanted, TEST_FILES)
      .filter((file) => !isIgnored(withSlashes(path.relative(layer.root, path.join(folder, file)))))
      .map((file) => {
        const name = file
          .replace(/(\.(client|server))?\.\w+$/, '')
          // Nuxt 2 writes a parameter as `_id`, and a catch-all as `_`.
          .replace(/(?<=^|\/)_(\w+)/g, '[$1]')
          .replace(/(?<=^|\/)_$/, '[...rest]');
        return [patternOf(name, { hasGroups: true, hasIndex: true }), path.join(folder, file)];
      }),
  );
}

/** `ignorePrefix`, `ignore` and `.nuxtignore` are all rules as in `.gitignore`: the last that fits decides. */
function ignoreTest({ root }: App, settings: Settings): (file: string) => boolean {
  const list = path.join(root, '.nuxtignore');
  const rules = [
    `**/${settings.text('ignorePrefix') || '-'}*.*`,
    ...(settings.texts('ignore') ?? []),
    ...(isFile(list) ? sourceOf(list).split(/[\r\n]/) : []),
  ]
    .map((line) => line.trim())
    .filter((line) => /^!?[^#!]/.test(line))
    .map((line) => {
      const rule = line.replace(/^!|\/$/g, '');
      const glob = rule.includes('/') ? rule.replace(/^\//, '') : `**/${rule}`;
      return { ignores: !line.startsWith('!'), fits: picomatch([glob, `${glob}/**`]) };
    })
    .reverse();
  return (file) => rules.find(({ fits }) => fits(file))?.ignores ?? false;
}

/** The path that a page gives itself with `definePageMeta`. */
function ownPath({ modules }: App, file: string): string | undefined {
  const [fromCall = ''] = /definePageMeta[^]*/.exec(sourceOf(file)) ?? [];
  if (!/\bpath\b/.test(fromCall)) return undefined;
  const module = modules.load(withSlashes(file));
  const call = module.nodes.find(
    (node) => node.type === 'CallExpression' && nameOf(node.callee) === 'definePageMeta',
  );
  const own = new Settings(modules, call && { node: call, module }).text('path');
  return own?.startsWith('/') ? bracketed(own) : undefined;
}
