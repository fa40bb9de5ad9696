import path from 'node:path';
import { globSync } from 'tinyglobby';
import type { WebServerOptions } from '../../config/keys.js';
import { dependenciesOf, manifestOf } from '../../config/project.js';
import type { Config } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import { FRAMEWORKS, NO_FRAMEWORK, STORYBOOK, type InitFramework } from './frameworks.js';
import { BUILD_SCRIPTS, packageManagerOf, type PackageManager } from '../../config/package-manager.js';

/** Away from the usual ones, so that the tests can run beside the developer's own server. */
const PORT = 24_818;
const USUAL_SCRIPTS = {
  dev: ['dev', 'develop', 'docs:dev', 'start', 'serve'],
  build: BUILD_SCRIPTS,
};

export interface SiteChoice {
  config: Config;
  /** What was recognised, in a sentence. */
  description: string;
}

/** Tests the build if there is one, and otherwise the dev server, unless the user has said which. */
export function chooseSite(home: string, wish?: 'dev' | 'build', wantsStorybook = false): SiteChoice {
  const { scripts = {} } = manifestOf(home);
  const dependencies = dependenciesOf(home);
  const scriptOf = (names: string[]): string | undefined => names.find((name) => scripts[name]);
  const hasApp = USUAL_SCRIPTS.dev.some((name) => scripts[name] && !scripts[name].includes('storybook'));
  const framework =
    wantsStorybook || (dependencies.includes(STORYBOOK.dependency) && !hasApp)
      ? STORYBOOK
      : (FRAMEWORKS.find(({ dependency }) => dependencies.includes(dependency)) ?? NO_FRAMEWORK);
  const { run } = packageManagerOf(home);
  const found = framework === NO_FRAMEWORK ? 'Found' : `Found ${framework.name}, with`;
  const [devScript, buildScript] = (['dev', 'build'] as const).map(
    (kind) =>
      scriptOf(framework.scripts?.[kind] ?? []) ??
      scriptOf(
        USUAL_SCRIPTS[kind].filter(
          (name) => !framework.scripts || scripts[name]?.includes(framework.dependency),
        ),
      ),
  );
  const usesRouter =
    framework.hasFileRouter ||
    dependencies.some((name) => /^(vue-router|react-router(-dom)?|@angular\/router)$/.test(name));
  const discover = framework.discover ?? { startUrl: '/', ...(usesRouter && { files: true }) };

  // With a server, an index.html in the sources is only a template.
  const folders = framework.builds.filter(
    (folder) => !devScript || framework !== NO_FRAMEWORK || !/^(\.|public|docs)$/.test(folder),
  );
  const output = buildScript && framework.outputOf?.(home, scripts[buildScript] ?? '');
  const built = findBuild(home, output ? [output, ...folders] : folders);
  const dir = wish === 'dev' ? undefined : (built ?? (wish === 'build' ? output : undefined));
  if (dir) {
    const serve = {
      dir,
      ...(framework.isSpa && { spa: true }),
      ...(buildScript && dir !== '.' && { build: run(buildScript) }),
    };
    // For a single-page app, a `discover` with no source of its own is the HTML files and a crawl.
    const sources = framework.isSpa ? (usesRouter ? discover : {}) : framework.discover;
    return {
      config: { serve, ...(sources && { discover: sources }) },
      description: `${found} a site in ${dir === '.' ? 'this folder' : dir}.`,
    };
  }

  const script = wish === 'build' ? scriptOf(['preview', 'start', 'serve']) : devScript;
  if (!script) {
    throw new RouteproofError('Found neither a built site nor a script that starts one.', {
      remedy:
        "Build the site and run this again, or write routeproof.config.ts:\n  export default { serve: { dir: 'dist' } };   or   export default { baseUrl: 'http://localhost:3000' };",
    });
  }
  const webServer = {
    ...commandFor(framework, script, scripts[script] ?? '', run),
    timeout: wish === 'build' ? 600_000 : 180_000,
  };
  if (wish === 'build' && buildScript) webServer.command = `${run(buildScript)} && ${webServer.command}`;
  return { config: { webServer, discover }, description: `${found} the command "${webServer.command}".` };
}

function findBuild(home: string, folders: string[]): string | undefined {
  const [index] = folders.flatMap((folder) =>
    globSync(path.posix.join(folder, 'index.html'), { cwd: home, dot: true }),
  );
  return index && path.posix.dirname(index);
}

function commandFor(
  { readsPortVariable }: InitFramework,
  script: string,
  line: string,
  run: PackageManager['run'],
): WebServerOptions {
  const url = `http://localhost:${PORT}`;
  const portFlag = /(--port[ =]|-p |PORT=)(\d+)/;
  const ownPort = portFlag.exec(line)?.[2];
  // Programs differ in which of two flags they obey. In a line of several commands, others may count on the port.
  if (ownPort && /^[\w ./:=@-]+$/.test(line)) return { command: line.replace(portFlag, `$1${PORT}`), url };
  if (ownPort) return { command: run(script), url: `http://localhost:${ownPort}` };
  return readsPortVariable || /(^| )(node|tsx|react-router-serve|remix-serve) /.test(line)
    ? { command: run(script), url, env: { PORT: String(PORT) } }
    : { command: run(script, `--port ${PORT}`), url };
}
