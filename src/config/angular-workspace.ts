import { readFileSync } from 'node:fs';
import path from 'node:path';
import { decodeText } from '../text/decode-text.js';
import { parseLenientJson } from '../text/lenient-json.js';

interface Targets {
  build?: {
    builder?: string;
    executor?: string;
    options?: { outputPath?: string | { base: string; browser?: string } };
  };
}

interface AngularProject {
  projectType?: string;
  sourceRoot?: string;
  architect?: Targets;
  targets?: Targets;
}

/** Folders, from the workspace's. */
export interface AngularApp {
  output: string;
  source?: string;
}

/** What angular.json says of the project of that name, or of its first application. */
export function angularApp(home: string, wanted?: string): AngularApp | undefined {
  const { projects = {} } = readJson<{ projects?: Record<string, AngularProject | string> }>(
    home,
    'angular.json',
  );
  // An Nx workspace gives the folder of each project's own file.
  const all = Object.entries(projects).map(([name, entry]) => ({
    name,
    project: typeof entry === 'string' ? readJson<AngularProject>(home, `${entry}/project.json`) : entry,
  }));
  const found = all.find(({ name, project }) =>
    wanted ? name === wanted : project.projectType === 'application',
  );
  if (!found) return undefined;
  const { architect, targets, sourceRoot } = found.project;
  const { executor = '', builder = executor, options = {} } = (architect ?? targets)?.build ?? {};
  const { outputPath = `dist/${found.name}` } = options;
  const { base, browser = builder.endsWith(':application') ? 'browser' : '' } =
    typeof outputPath === 'string' ? { base: outputPath, browser: undefined } : outputPath;
  return { output: path.posix.join(base, browser), source: sourceRoot };
}

function readJson<Content>(home: string, name: string): Partial<Content> {
  try {
    return Object(parseLenientJson(decodeText(readFileSync(path.join(home, name)), name))) as Content;
  } catch {
    return {};
  }
}
