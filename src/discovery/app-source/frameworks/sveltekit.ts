import path from 'node:path';
import { CLOSING_SLASH } from '../../page-patterns.js';
import { filesIn, patternOf, type App, type Framework } from '../framework.js';
import { isFile } from '../modules.js';
import { isNoPage } from '../no-page.js';
import { htmlRoutes } from '../served-build.js';
import { Settings } from '../settings.js';

const LOADERS = ['+page.js', '+page.ts', '+page.server.js', '+page.server.ts'];
const VIEW = /(^|\/)\+page(@[^/]*)?\.(?![jt]s$)[^./]+$/;

export const svelteKit: Framework = {
  packages: /^@sveltejs\/kit$/,
  config: /^svelte\.config\./,
  layout: /^src\/routes\/(.*\/)?\+page/,
  base: (app) => settingsOf(app).textIfPlain('paths.base'),
  build(app) {
    const settings = settingsOf(app);
    const output = path.resolve(app.root, settings.textIfPlain('outDir') ?? '.svelte-kit', 'output');
    const servedAt = `/${settings.textIfPlain('appDir') ?? '_app'}/version.json`;
    return {
      stamp: path.join(output, 'client', servedAt),
      servedAt,
      prerendered: () => htmlRoutes(path.join(output, 'prerendered/pages'), CLOSING_SLASH),
    };
  },
  pages(app) {
    const settings = settingsOf(app);
    const routes = settings.text('files.routes') ?? `${settings.text('files.src') ?? 'src'}/routes`;
    const folder = path.resolve(app.root, routes);
    const prefix = settings.textIfPlain('router.type') === 'hash' ? '/#' : '';
    return filesIn(folder, ['**', '.well-known/**'])
      .filter((file) => VIEW.test(file))
      .flatMap((file) => {
        const name = file
          .replace(VIEW, '')
          .replace(/\[[xu]\+([\da-f]+)\]/gi, (_, code: string) =>
            encodeURIComponent(String.fromCodePoint(parseInt(code, 16))),
          )
          .replace(/=\w+\]/g, ']');
        const pattern = prefix + patternOf(name, { hasGroups: true });
        const view = path.join(folder, file);
        const files = [view, ...LOADERS.map((loader) => path.join(view, '..', loader)).filter(isFile)];
        return isNoPage(app.modules, pattern, files) ? [] : { pattern, files };
      });
  },
};

/** Options that are given to the Vite plugin replace the config file. */
function settingsOf({ modules, root }: App): Settings {
  const ofPlugin = Settings.read(modules, root, ['vite.config'], 'sveltekit');
  return ofPlugin.root ? ofPlugin : Settings.read(modules, root, ['svelte.config']).at('kit');
}
