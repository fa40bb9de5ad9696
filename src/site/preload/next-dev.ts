// `next dev` locks its build folder, and has no flag or variable that names another.
import { existsSync } from 'node:fs';
import Module from 'node:module';
import path from 'node:path';

type Exported = (...args: unknown[]) => Promise<unknown>;
interface NextConfig {
  distDir: string;
  distDirRoot?: string;
}

const FOLDER = 'routeproof';
/** The project, once its dev server's config has been loaded. */
let project: string | undefined;

const withOwnFolder =
  (loadConfig: Exported): Exported =>
  async (phase, dir, ...rest) => {
    const config = (await loadConfig(phase, dir, ...rest)) as NextConfig;
    if (phase !== 'phase-development-server' || typeof config.distDir !== 'string') return config;
    project = String(dir);
    if (path.basename(config.distDir) !== FOLDER)
      config.distDir = path.join(config.distDirRoot ?? config.distDir, FOLDER);
    return config;
  };

/** Next would write the folder's name into this file of the user's. */
const sparing =
  (file: string) =>
  (write: Exported): Exported =>
  (...args) =>
    project && existsSync(path.join(project, file)) ? Promise.resolve() : write(...args);

const PATCHES: Record<string, [name: string, patch: (original: Exported) => Exported]> = {
  'server/config.js': ['default', withOwnFolder],
  'lib/typescript/writeConfigurationDefaults.js': ['writeConfigurationDefaults', sparing('tsconfig.json')],
  'lib/typescript/writeAppTypeDeclarations.js': ['writeAppTypeDeclarations', sparing('next-env.d.ts')],
};

/** Gives `next dev` a build folder of its own, so that it runs beside the developer's. */
export function keepNextApart(): void {
  const prototype = Module.prototype as Module & { load(file: string): void };
  const { load } = prototype;
  prototype.load = function (this: Module, file) {
    load.call(this, file);
    const [name, patch] = PATCHES[/\/next\/dist\/(.+)/.exec(file.replaceAll('\\', '/'))?.[1] ?? ''] ?? [];
    const exported = this.exports as Record<string, Exported | undefined>;
    const original = name && exported[name];
    if (original && patch) this.exports = { ...exported, __esModule: true, [name]: patch(original) };
  };
}
