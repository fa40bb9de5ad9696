// Finds the folder that VitePress is run on.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { manifestOf } from '../../../config/project.js';
import { RouteproofError } from '../../../messages/errors.js';
import { isInside, shownPath } from '../../../system/files.js';
import type { TestedSite } from '../framework.js';

const COMMAND = /(?:^|[\s/])vitepress(?=\s|$)(?:\s+(?:dev|build|preview|serve)(?=\s|$))?([^&|;]*)/;
/** An option, with its value if it takes one. */
const OPTION = /--(?:port|base|outDir|host|open|mode)\s+[^-\s]\S*|(?<!\S)-\S+/g;

/** The VitePress site in a project, if that is what is served. */
export function servedVitePress(project: string, { serve, webServer }: TestedSite): string | undefined {
  const cwd = path.resolve(project, webServer?.cwd ?? '.');
  const { scripts = {} } = manifestOf(cwd);
  const command = webServer?.command ?? '';
  const lines = [
    command,
    ...command.split(/\s+/).flatMap((word) => (Object.hasOwn(scripts, word) && scripts[word]) || []),
  ];
  const built = /^(.*)[\\/]\.vitepress[\\/]/.exec(serve?.dir ?? '')?.[1];
  const root = built ?? rootIn(lines, cwd);
  if (!root || !isInside(project, root)) return undefined;
  // A command may change its folder first.
  const roots = vitePressFolders(project);
  return roots.length === 0 || roots.includes(root) ? root : vitePressIn(project);
}

/** The one VitePress site in a project. */
export function vitePressIn(project: string): string | undefined {
  const roots = vitePressFolders(project);
  if (roots.length > 1 && !roots.includes(project))
    throw new RouteproofError(`There are several VitePress sites: ${roots.map(shownPath).join(', ')}.`, {
      remedy: 'Name the one under test in discover.files.',
    });
  return roots[0] ?? rootIn(Object.values(manifestOf(project).scripts ?? {}), project);
}

function vitePressFolders(project: string): string[] {
  const own = existsSync(path.join(project, '.vitepress')) ? [project] : [];
  const inner = globSync('**/.vitepress', {
    cwd: project,
    onlyDirectories: true,
    expandDirectories: false,
    ignore: ['**/node_modules/**'],
  })
    .map((folder) => path.resolve(project, folder, '..'))
    .sort();
  return [...new Set([...own, ...inner])];
}

function rootIn(commands: string[], cwd: string): string | undefined {
  const rest = commands.map((command) => COMMAND.exec(command)?.[1]).find((words) => words !== undefined);
  if (rest === undefined) return undefined;
  const [, ...folder] = /"([^"]*)"|'([^']*)'|(\S+)/.exec(rest.replace(OPTION, '')) ?? [];
  return path.resolve(cwd, folder.find(Boolean) ?? '.');
}
