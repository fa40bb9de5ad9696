import { existsSync, readdirSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { logger } from '../../../messages/logger.js';
import type { App } from '../framework.js';
import { isFile } from '../modules.js';
import { Settings } from '../settings.js';

export interface NuxtLayer {
  root: string;
  /** Where its `app.vue` and its pages are. */
  source: string;
  settings: Settings;
}

export function nuxtSettings({ modules, root }: App): Settings {
  return Settings.read(modules, root, ['nuxt.config', '.config/nuxt']);
}

/** The project and its layers. An earlier one overrides a later one. */
export function layersOf(app: App): NuxtLayer[] {
  const layers = new Map<string, NuxtLayer>();
  const add = (root: string, local: string[] = []): void => {
    if (layers.has(realpathSync(root))) return;
    const settings = nuxtSettings({ ...app, root });
    layers.set(realpathSync(root), { root, settings, source: sourceFolder(root, settings) });
    for (const name of [...local, ...(settings.texts('extends') ?? [])]) {
      const folder = locate(name.replace(/^(~~?|@@?)\//, './'), root);
      if (folder) add(folder);
      else
        logger.warn(
          `The Nuxt layer "${name}" is neither a folder nor an installed package, so its pages are not read. List them in extraRoutes.`,
        );
    }
  };
  const folder = path.join(app.root, 'layers');
  const local = (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => !name.startsWith('.') && !isFile(path.join(folder, name)))
    .sort((a, b) => b.localeCompare(a));
  add(
    app.root,
    local.map((name) => path.join(folder, name)),
  );
  return [...layers.values()];
}

/** Nuxt 4 keeps the app in `app/`, where earlier versions have only options. */
function sourceFolder(root: string, settings: Settings): string {
  const pages = settings.textIfPlain('dir.pages') ?? 'pages';
  const holdsApp = (folder: string): boolean =>
    [pages, 'app.vue'].some((name) => existsSync(path.join(root, folder, name)));
  return path.resolve(root, settings.text('srcDir') ?? ['app', '.', 'src'].find(holdsApp) ?? '.');
}

function locate(name: string, from: string): string | undefined {
  const places = [path.resolve(from, name)];
  if (!name.startsWith('.'))
    for (
      let folder = realpathSync(from), last = '';
      folder !== last;
      last = folder, folder = path.dirname(folder)
    )
      places.push(path.join(folder, 'node_modules', name));
  const place = places.find((candidate) => existsSync(candidate));
  return place && isFile(place) ? path.dirname(place) : place;
}
