import path from 'node:path';
import colors from 'picocolors';
import { baseCommit } from '../../base/base-commit.js';
import { folderSide } from '../../base/plan-base.js';
import { BaselineStore } from '../../baselines/store.js';
import { findConfigFile, findHome } from '../../config/find.js';
import type { Against } from '../../config/keys.js';
import { dependenciesOf, manifestOf } from '../../config/project.js';
import { installedRunnerProblem } from '../../config/runner-version.js';
import type { ResolvedConfig } from '../../config/types.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { ROUTEPROOF } from '../../messages/own-command.js';
import { redact } from '../../messages/secrets.js';
import { count, listSome } from '../../messages/wording.js';
import { startRun } from '../../pipeline/pipeline.js';
import type { Session } from '../../pipeline/run/session.js';
import { probe } from '../../site/probe.js';
import { shownPath } from '../../system/files.js';
import { say, type Action } from '../command.js';
import { runnerOf } from '../init/runner-config.js';
import { runnerConfigs, withSession } from '../project-config.js';

/** A check gives what it found, or a warning, and throws an error with its remedy. */
type Diagnosis = string | { warning: string };

export const run: Action = async () => {
  const home = findHome();
  let problems = 0;
  const check = async (topic: string, work: () => Diagnosis | Promise<Diagnosis>): Promise<void> => {
    const tell = (mark: string, text: string): void =>
      say(redact(`${mark} ${topic.padEnd(9)} ${text.replaceAll('\n', '\n            ')}`));
    try {
      const found = await work();
      if (typeof found === 'string') tell(colors.green('✓'), found);
      else tell(colors.yellow('!'), found.warning);
    } catch (error) {
      problems++;
      tell(colors.red('✗'), messageOf(error));
    }
  };

  await check('runner', () => checkRunner(home));
  await withSession('doctor', async (session) => {
    const file = findConfigFile(home);
    await check('config', () =>
      file
        ? `${shownPath(file)} is valid`
        : { warning: `There is no routeproof.config.ts. "${ROUTEPROOF} init" writes one.` },
    );
    for (const name of session.config.browsers) {
      await check(
        'browser',
        async () => `${name} ${(await (await session.openCapture()).browsers.renderer(name)).version}`,
      );
    }
    await check('site', () => checkSite(session));
    const { against } = session.config;
    await (against
      ? check('base', () => checkBase(session.config, against))
      : check('baselines', () => checkBaselines(session)));
  }).catch((error: Error) => check('config', () => Promise.reject(error)));
  return problems > 0 ? 1 : 0;
};

function checkRunner(home: string): Diagnosis {
  const wired = runnerConfigs(home).find(({ text }) => text.includes('routeproof'));
  const isInManifest = JSON.stringify(manifestOf(home).jest ?? '').includes('routeproof');
  const isJest = wired
    ? path.basename(wired.file).startsWith('jest')
    : isInManifest || runnerOf(home) === 'jest';
  const unsupported = installedRunnerProblem(isJest ? 'jest' : 'vitest', home);
  if (unsupported?.isRefused) throw new RouteproofError(unsupported.message);
  if (unsupported) return { warning: unsupported.message };
  if (wired || isInManifest) return `wired in ${wired ? shownPath(wired.file) : 'package.json'}`;
  const install = dependenciesOf(home).some((name) => name === 'vitest' || name === 'jest')
    ? ''
    : 'Install Vitest (npm i -D vitest). ';
  return {
    warning: `No Vitest or Jest config here uses Routeproof. ${install}"${ROUTEPROOF} init" writes one.`,
  };
}

async function checkSite(session: Session): Promise<Diagnosis> {
  const { discovery, routes, warnings, checks } = await startRun(session, { mode: 'none' });
  const errors = discovery.routes.flatMap(({ error }) => error ?? []);
  const missing = checks.filter(({ kind }) => kind === 'missing').map(({ route }) => route.path);
  if (missing.length > 0)
    errors.push(`No longer found, though they have baselines: ${listSome(missing)}. The tests say why.`);
  if (errors.length > 0) throw new RouteproofError(errors.slice(0, 10).join('\n'));
  const { serve, baseUrl } = session.config;
  if (warnings.size > 0) return { warning: [...warnings.values()].join('\n') };
  return `${count(routes.length, 'route')} ${serve ? `in ${shownPath(serve.dir)}` : `at ${baseUrl ?? 'their own addresses'}`}`;
}

/** A ref is only found, since its build may take minutes. */
async function checkBase(config: ResolvedConfig, against: Against): Promise<Diagnosis> {
  if ('ref' in against) return (await baseCommit(config.homeFolder, against.ref)).label;
  if ('dir' in against) return folderSide(config, against).label;
  const answer = await probe(against.url, config.timeout);
  if (typeof answer === 'number') return against.url;
  throw new RouteproofError(`${against.url} does not answer (${answer}).`, {
    remedy: 'Start it, or correct against.url.',
  });
}

async function checkBaselines({ config }: Session): Promise<Diagnosis> {
  const store = new BaselineStore(config.baselineDir);
  const platforms = await store.platforms();
  const files = (await Promise.all(platforms.map((platform) => store.list(platform)))).flat();
  const problems: string[] = [];
  for (const file of files) await store.read(file).catch((error: unknown) => problems.push(messageOf(error)));
  if (problems.length > 0) throw new RouteproofError(problems.slice(0, 10).join('\n'));
  if (files.length === 0)
    return {
      warning: `There are none in ${shownPath(store.folder)} yet. Run the tests once outside CI to record them, and commit them.`,
    };
  if (config.connect || platforms.includes(process.platform))
    return `${count(files.length, 'baseline')} for ${platforms.join(', ')}`;
  return {
    warning: `There are baselines for ${platforms.join(', ')}, and none for ${process.platform}. Run the tests to record them, or share one browser with "connect".`,
  };
}
