import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { mainBranchOf } from '../../base/base-commit.js';
import { findConfigFile } from '../../config/find.js';
import { installedRunnerProblem } from '../../config/runner-version.js';
import type { Config } from '../../config/types.js';
import { RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { EXEC } from '../../messages/own-command.js';
import { withSlashes } from '../../system/files.js';
import { writeFileSync } from '../../system/full-disk.js';
import { say, UsageError, type Action } from '../command.js';
import { ciFile, serviceOf } from '../init/ci/ci-file.js';
import { localInstallWarning } from '../init/local-install.js';
import { packageManagerOf } from '../../config/package-manager.js';
import { ensureScript } from '../init/package-script.js';
import { chooseRunner, runnerOf } from '../init/runner-config.js';
import { chooseSite } from '../init/site-config.js';

const DAY = 86_400_000;
/** Not for a project that has baselines, which other viewports would pass by. */
const DEVICES = ['iPhone 13 Mini', 'iPad Mini', 1440];

export const run: Action = async ({ flags }) => {
  if (flags.dev && flags.build) throw new UsageError('Give either --dev or --build.');
  const service = serviceOf(flags.ci);
  const home = process.cwd();
  const unsupported = installedRunnerProblem(runnerOf(home), home);
  if (unsupported?.isRefused) throw new RouteproofError(`Nothing was written. ${unsupported.message}`);
  if (unsupported) logger.warn(unsupported.message);
  const write = (target: string, text: string): void => {
    const file = path.resolve(home, target);
    const name = withSlashes(path.relative(home, file));
    if (existsSync(file)) return say(`Kept ${name}, which already exists.`);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
    say(`Wrote ${name}`);
  };

  const existing = findConfigFile(home);
  const wish = flags.dev ? 'dev' : flags.build ? 'build' : undefined;
  const site = existing ? undefined : chooseSite(home, wish, flags.storybook === true);
  if (site) say(site.description);
  const ref = service && site ? await mainBranchOf(home) : undefined;
  const config: Config = {
    ...site?.config,
    ...(!existsSync(path.join(home, '__baselines__')) && { viewports: DEVICES }),
    ...(ref && { against: { ref } }),
  };
  write(existing ?? 'routeproof.config.ts', configSource(config));
  const runner = chooseRunner(home);
  if (runner.file) write(runner.file.name, runner.file.text);

  const manager = packageManagerOf(home);
  const script = ensureScript(home, runner.command);
  if (script?.isNew) say(`Added the script "${script.name}" to package.json`);
  const command = (args?: string): string =>
    script ? manager.run(script.name, args) : [EXEC, runner.command, args].filter(Boolean).join(' ');
  const tests = { runner: runner.command, script: script?.name };
  const ci = service && (await ciFile(service, home, tests, site && config));
  if (ci) write(ci.file, ci.text);

  const warning = await localInstallWarning(home, manager);
  if (warning) logger.warn(warning);
  if (runner.advice) say(`\n${runner.advice}`);
  if (ci?.advice) say(`\n${ci.advice}`);
  if (ref) {
    say(`\nThere is nothing to record. To see how the site differs from ${ref}:\n  ${command()}`);
    say(`To accept that, run this and commit __accepted__:\n  ${command('-u')}`);
  } else {
    say(`\nRecord the baselines, and commit __baselines__:\n  ${command()}`);
    say(`From then on, that shows what has changed. To accept a change:\n  ${command('-u')}`);
  }
  return 0;
};

function configSource(site: Config): string {
  // Late, so that a site which holds content back until its date shows all that is due. Not today, so that a page with the real date stands out.
  const clock = `${new Date(Date.now() - DAY).toISOString().slice(0, 10)}T12:00:00Z`;
  const isStarted = site.webServer ?? site.serve?.build;
  const config: Config = {
    ...site,
    ...(isStarted && { pin: { clock, server: true } }),
    failOn: ['errors'],
  };
  return `import type { Config } from 'routeproof';\n\nexport default ${inspect(config, { depth: 5, compact: false })} satisfies Config;\n`;
}
