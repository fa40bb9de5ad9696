// The file names of Remix, which React Router reads with `flatRoutes()`.
import path from 'node:path';
import picomatch from 'picomatch';
import { withSlashes } from '../../../system/files.js';
import { filesIn } from '../framework.js';
import { sourceOf } from '../no-page.js';

const MODULE = '{js,jsx,ts,tsx,md,mdx}';

export interface FlatRoute {
  /** As the router spells it: `a/:id?/*`. */
  path: string;
  /** Relative to the app's folder. */
  file: string;
  isIndex: boolean;
}

/** `ignored` are globs from the app's folder. */
export function flatRoutes(appFolder: string, routesFolder: string, ignored: string[]): FlatRoute[] {
  const folder = path.resolve(appFolder, routesFolder);
  const isIgnored = picomatch(ignored.filter(Boolean), { dot: true });
  const inApp = (name: string): string => withSlashes(path.relative(appFolder, path.join(folder, name)));
  return filesIn(folder, [`*.${MODULE}`, `*/{route,index}.${MODULE}`]).flatMap((name) => {
    const [entry = name] = name.split('/');
    const isStory = name.includes('.stories.') && sourceOf(path.join(folder, name)).includes('@storybook/');
    if (isIgnored(inApp(entry)) || isStory) return [];
    const parts = (entry === name ? name.replace(/\.\w+$/, '') : entry).match(/(?:\[[^\]]*\]|[^.])+/g) ?? [];
    const isIndex = parts.at(-1) === '_index';
    // A layout that adds nothing to the path.
    if (parts.at(-1)?.startsWith('_') && !isIndex) return [];
    const segments = parts.filter((part) => !part.startsWith('_')).map(segmentOf);
    return { path: segments.join('/'), file: inApp(name), isIndex };
  });
}

function segmentOf(part: string): string {
  return part
    .replace(/_$/, '')
    .replace(/^\((.*)\)$/, '$1?')
    .replace(/^\$$/, '*')
    .replace(/^\$/, ':')
    .replace(/\[([^\]]*)\]/g, '$1');
}
