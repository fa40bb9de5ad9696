import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { inject } from 'vitest';
import { project } from '../support/project.js';

export const tarball = inject('tarball');

/** Runs commands in a folder, without the variables of this test run. */
export function shellIn(cwd, more = {}) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_(?!config_(registry|userconfig|cache)$)|NODE_ENV|VITEST|GITHUB_|CI_MERGE_REQUEST_)/.test(
          name,
        ),
    ),
  );
  return (line) =>
    promisify(exec)(line, { cwd, env: { ...env, ...more } }).catch((error) => {
      throw new Error(`${line} failed:\n${error.stdout}\n${error.stderr}`);
    });
}

/** A project into which a shell command has installed the package. */
export async function installed(command, files = {}, options = {}) {
  const site = project(files, { ...options, link: false });
  const shell = shellIn(site.home);
  await shell(command);
  return { ...site, shell };
}

/** The main job: record, catch a change, accept it. */
export async function mainJob(site, runner, change, options) {
  await site.passes(runner, options);
  site.write(change);
  const { output } = await site.fails(runner, options);
  await site.passes(`${runner} -u`, options);
  return output;
}
