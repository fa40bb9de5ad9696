import { existsSync } from 'node:fs';
import path from 'node:path';
import { filesIn, patternOf, TEST_FILES, type App, type Framework, type Page } from '../framework.js';
import { isNoPage } from '../no-page.js';
import { Settings } from '../settings.js';
import { nextManifests } from './next-build.js';

const EXTENSIONS = ['tsx', 'ts', 'jsx', 'js'];
const NOT_PAGES = /^\/(api(\/|$)|_(app|document|error|not-found|global-error)$|(404|500)$)/;

export const next: Framework = {
  packages: /^next$/,
  config: /^next\.config\./,
  layout: /^(src\/)?(app\/(.*\/)?page|pages\/.+)\.([jt]sx?|mdx)$/,
  base: (app) => settingsOf(app).textIfPlain('basePath'),
  pages(app) {
    const settings = settingsOf(app);
    const listed = settings.texts('pageExtensions');
    const isPlain = [settings.get('pageExtensions')].flat().every((item) => typeof item === 'string');
    // The longest first: `about.page.tsx` is `about` where both `page.tsx` and `tsx` are listed.
    const extensions = (listed && isPlain ? listed : [...(listed ?? []), ...EXTENSIONS, 'mdx', 'md']).sort(
      (a, b) => b.length - a.length,
    );
    const read = (router: 'app' | 'pages', pageOf: typeof appPage): Page[] => {
      const folder = folderOf(app, router);
      return filesIn(folder, '**', TEST_FILES).flatMap((file) => {
        const extension = extensions.find((ending) => file.endsWith(`.${ending}`));
        // Without a config that says so, Markdown among the pages is somebody's notes.
        if (!extension || (extension === 'md' && router === 'pages' && !listed?.includes('md'))) return [];
        return pageOf(app, file.slice(0, -extension.length - 1), [path.join(folder, file)]);
      });
    };
    return [...read('app', appPage), ...read('pages', plainPage)];
  },
  build(app) {
    const settings = settingsOf(app);
    // An export takes `distDir` for its pages, and keeps the build in `.next`.
    const given = settings.get('output') === 'export' ? undefined : settings.textIfPlain('distDir');
    const folder = path.resolve(app.root, given ?? '.next');
    const manifests = nextManifests(folder);
    if (!manifests) return undefined;
    const read = (router: 'app' | 'pages', pageOf: typeof appPage): Page[] => {
      const source = folderOf(app, router);
      const files = filesIn(source, '**', TEST_FILES);
      const fileOf = new Map(
        files.map((file) => [file.replace(/(\.\w+)+$/, '').replace(/(^|\/)index$/, ''), file]),
      );
      return manifests.names(router).flatMap((name) => {
        const file = fileOf.get(name);
        return pageOf(app, name, file ? [path.join(source, file)] : []);
      });
    };
    return {
      stamp: path.join(folder, manifests.stamp),
      servedAt: `/_next/${manifests.stamp}`,
      pages() {
        const statuses = manifests.statuses();
        const redirects = ({ pattern }: Page): boolean =>
          Math.floor((statuses.get(pattern) ?? 200) / 100) === 3;
        return [...read('app', appPage), ...read('pages', plainPage)].filter((page) => !redirects(page));
      },
      prerendered: () => manifests.instances().map((route) => route.replace(/[[\]]/g, encodeURIComponent)),
    };
  },
};

function settingsOf({ modules, root }: App): Settings {
  return Settings.read(modules, root, ['next.config']);
}

/** A folder in the root, even an empty one, hides its namesake in `src`. */
function folderOf({ root }: App, router: 'app' | 'pages'): string {
  return path.join(root, existsSync(path.join(root, router)) ? '' : 'src', router);
}

/** `name` is a file's path in `app/`, with no extension. */
function appPage(app: App, name: string, files: string[]): Page[] {
  // Private folders and intercepted routes have no URL of their own.
  if (!/(^|\/)page$/.test(name) || /(^|\/)(_|\(\.+\))/.test(name)) return [];
  const segments = name.split('/').slice(0, -1);
  const slot = segments.findIndex((segment) => segment.startsWith('@'));
  if (slot >= 0) {
    // A slot's page loads by its URL only if the layout has a default for its other children. A catch-all there closes the slot.
    const layout = path.join(folderOf(app, 'app'), ...segments.slice(0, slot));
    if (name.includes('[...') || filesIn(layout, 'default.*').length === 0) return [];
  }
  const pattern = patternOf(segments.filter((segment) => !segment.startsWith('@')).join('/'), {
    hasGroups: true,
  });
  return /^\/(404|500)$/.test(pattern) || isNoPage(app.modules, pattern, files) ? [] : [{ pattern, files }];
}

/** `name` is a file's path in `pages/`, with no extension. */
function plainPage(app: App, name: string, files: string[]): Page[] {
  const pattern = patternOf(name, { hasIndex: true });
  return NOT_PAGES.test(pattern) || isNoPage(app.modules, pattern, files) ? [] : [{ pattern, files }];
}
