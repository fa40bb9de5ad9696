import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { inject } from 'vitest';
import { project } from '../support/project.js';

export const tarball = inject('tarball');

/** A project into which a shell command has installed the package. */
export async function installed(command, files = {}, options = {}) {
  const site = project(files, { ...options, link: false });
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|userconfig|cache)$)|NODE_ENV|VITEST)/.test(name),
    ),
  );
  const shell = (line) =>
    promisify(exec)(line, { cwd: site.home, env }).catch((error) => {
      throw new Error(`${line} failed:\n${error.stdout}\n${error.stderr}`);
    });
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
