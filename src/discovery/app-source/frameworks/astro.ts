import path from 'node:path';
import { dependenciesOf } from '../../../config/project.js';
import { CLOSING_SLASH } from '../../page-patterns.js';
import { filesIn, patternOf, type App, type Framework } from '../framework.js';
import { isNoPage, sourceOf } from '../no-page.js';
import { Settings } from '../settings.js';

/** Scripts among the pages are endpoints. */
const PAGES = '**/*.{astro,html,md,mdx,markdown,mdown,mkdn,mkd,mdwn}';
const PARTIAL = /^export const partial\s*=\s*true/m;

export const astro: Framework = {
  packages: /^astro$/,
  config: /^astro\.config\./,
  layout: /^src\/pages\/.+\.(astro|md|html)$/,
  base: (app) => settingsOf(app).textIfPlain('base'),
  pages(app) {
    const settings = settingsOf(app);
    const source = path.resolve(app.root, settings.text('srcDir') ?? 'src');
    const folder = path.join(source, 'pages');
    // With `always`, the other spelling is a 404.
    const ending = settings.textIfPlain('trailingSlash') === 'always' ? CLOSING_SLASH : '';
    const pages = filesIn(folder, PAGES, ['**/_*', '**/_*/**']).flatMap((name) => {
      const pattern = patternOf(name.replace(/\.\w+$/, ''), { hasIndex: true });
      const file = path.join(folder, name);
      const isPage =
        !/^\/(404|500)$/.test(pattern) &&
        !PARTIAL.test(sourceOf(file)) &&
        !isNoPage(app.modules, pattern, [file]);
      return isPage ? { pattern: pattern + ending, files: [file] } : [];
    });
    // Starlight adds this route for its content.
    const hasStarlight = dependenciesOf(app.root).includes('@astrojs/starlight');
    return [...pages, ...(hasStarlight ? [{ pattern: '/[...slug]', files: [source] }] : [])];
  },
};

function settingsOf({ modules, root }: App): Settings {
  return Settings.read(modules, root, ['astro.config']);
}
