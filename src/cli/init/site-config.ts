import path from 'node:path';
import { globSync } from 'tinyglobby';
import { dependenciesOf, manifestOf } from '../../config/project.js';
import type { Config } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import { FRAMEWORKS, NO_FRAMEWORK, type Framework } from './frameworks.js';
import { packageManagerOf } from './package-manager.js';

/** Away from the usual ones, so that the tests can run beside the developer's own server. */
const PORT = 24_818;

export interface SiteChoice {
  config: Config;
  /** What was recognised, in a sentence. */
  description: string;
}

/** Tests the build if there is one, and otherwise the dev server, unless the user has said which. */
export function chooseSite(home: string, wish?: 'dev' | 'build'): SiteChoice {
  const { scripts = {} } = manifestOf(home);
  const dependencies = dependenciesOf(home);
  const framework = FRAMEWORKS.find(({ dependency }) => dependencies.includes(dependency)) ?? NO_FRAMEWORK;
  const { run } = packageManagerOf(home);
  const found = framework === NO_FRAMEWORK ? 'Found' : `Found ${framework.name}, with`;
  const buildCommand = scripts.build ? run('build') : scripts['docs:build'] && run('docs:build');
  const scriptOf = (...names: string[]): string | undefined => names.find((name) => scripts[name]);
  const usesRouter =
    framework.hasFileRouter ||
    dependencies.some((name) => /^(vue-router|react-router(-dom)?|@angular\/router)$/.test(name));
  const discover = { startUrl: '/', ...(usesRouter && { files: true }) };

  const devScript = scriptOf('dev', 'develop', 'docs:dev', 'start', 'serve');
  // With a server, an index.html in the sources is only a template.
  const built = findBuild(
    home,
    framework.builds.filter(
      (folder) => !devScript || framework !== NO_FRAMEWORK || !/^(\.|public|docs)$/.test(folder),
    ),
  );
  const dir =
    wish === 'dev'
      ? undefined
      : (built ??
        (wish === 'build' && framework.isSpa && !framework.builds[0]?.includes('*')
          ? framework.builds[0]
          : undefined));
  if (dir) {
    // For a single-page app, a `discover` with no source of its own is the HTML files and a crawl.
    const serve = {
      dir,
      ...(framework.isSpa && { spa: true }),
      ...(buildCommand && dir !== '.' && { build: buildCommand }),
    };
    const config = framework.isSpa ? { serve, discover: usesRouter ? discover : {} } : { serve };
    return { config, description: `${found} a site in ${dir === '.' ? 'this folder' : dir}.` };
  }

  const script = wish === 'build' ? scriptOf('preview', 'start', 'serve') : devScript;
  if (!script) {
    throw new RouteproofError(
      'Found neither a built site nor a script that starts one. Build the site and run this again, or write routeproof.config.ts:\n' +
        "  export default { serve: { dir: 'dist' } };   or   export default { baseUrl: 'http://localhost:3000' };",
    );
  }
  const webServer = {
    ...commandFor(framework, script, scripts[script] ?? '', run),
    ...(wish === 'build' && { timeout: 600_000 }),
  };
  if (wish === 'build' && buildCommand) webServer.command = `${buildCommand} && ${webServer.command}`;
  return { config: { webServer, discover }, description: `${found} the command "${webServer.command}".` };
}

function findBuild(home: string, folders: string[]): string | undefined {
  const [index] = folders.flatMap((folder) =>
    globSync(path.posix.join(folder, 'index.html'), { cwd: home, dot: true }),
  );
  return index && path.posix.dirname(index);
}

function commandFor(
  { portVariable }: Framework,
  script: string,
  line: string,
  run: (script: string, args?: string) => string,
): NonNullable<Config['webServer']> {
  const ownPort = /(?:--port[ =]|-p |PORT=)(\d+)/.exec(line)?.[1];
  if (ownPort) return { command: run(script), url: `http://localhost:${ownPort}` };
  const url = `http://localhost:${PORT}`;
  return portVariable
    ? { command: run(script), url, env: { [portVariable]: String(PORT) } }
    : { command: run(script, `--port ${PORT}`), url };
}
