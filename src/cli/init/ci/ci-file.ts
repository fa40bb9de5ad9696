import type { Config } from '../../../config/types.js';
import { messageOf } from '../../../messages/errors.js';
import { logger } from '../../../messages/logger.js';
import { UsageError } from '../../command.js';
import { projectConfig } from '../../project-config.js';
import { githubWorkflow } from './github.js';
import { gitlabJob } from './gitlab.js';
import { planJob, type JobFile, type Tests } from './job.js';

const SERVICES = { github: githubWorkflow, gitlab: gitlabJob };

export type Service = keyof typeof SERVICES;

/** The service that `--ci` names. */
export function serviceOf(flag: string | boolean | undefined): Service | undefined {
  if (flag === undefined) return undefined;
  const name = String(flag).toLowerCase();
  if (Object.hasOwn(SERVICES, name)) return name as Service;
  throw new UsageError(`--ci takes github or gitlab, not "${flag}".`);
}

/** The file that runs the tests on a service. `written` is the config if `init` has made it. */
export async function ciFile(
  service: Service,
  home: string,
  tests: Tests,
  written?: Config,
): Promise<JobFile> {
  const config = written ?? (await existingConfig());
  if (config && !config.serve && !config.webServer && !config.against)
    logger.warn(
      'The config has neither serve nor webServer, so CI cannot build a base. It must reach the site, and needs baselines of its own: approve the artifact of its first run.',
    );
  return SERVICES[service](await planJob(home, tests, config, written !== undefined));
}

function existingConfig(): Promise<Config | undefined> {
  return projectConfig().catch((error: unknown) => {
    logger.warn(`The CI job may not fit the config, which did not load. ${messageOf(error)}`);
    return undefined;
  });
}
