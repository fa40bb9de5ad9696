import { existsSync } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { writeFile } from '../system/full-disk.js';
import { commitOf, git } from './git.js';
import { fetchCommit } from './remote.js';

/** These would write into the user's repository, run the user's hooks, or leave files out. */
export const PLAINLY = [
  'sparseCheckout=false',
  'splitIndex=false',
  'fsmonitor=false',
  'hooksPath=/dev/null',
].flatMap((setting) => ['-c', `core.${setting}`]);

/**
 * Writes a commit's files into an empty folder. The user's repository does it, with its filters and credentials,
 * but through an index of its own. The folder becomes a repository too, since builds ask git for dates and versions.
 */
export async function checkOut(repository: string, hash: string, folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const format = hash.length > 40 ? ['--object-format=sha256'] : [];
  await git(folder, ['init', '--quiet', '--template=', ...format]);
  const own = (name: string): string => path.join(folder, '.git', name);
  const theirs = async (name: string): Promise<string> =>
    path.resolve(repository, await git(repository, ['rev-parse', '--git-path', name]));
  await mkdir(own('objects/info'), { recursive: true });
  await writeFile(own('objects/info/alternates'), `${await theirs('objects')}\n`);
  if (existsSync(await theirs('shallow'))) await copyFile(await theirs('shallow'), own('shallow'));
  await writeFile(own('HEAD'), `${hash}\n`);

  const place = [`--git-dir=${await git(repository, ['rev-parse', '--absolute-git-dir'])}`, '--work-tree=.'];
  const command = ['read-tree', '--reset', '-u', '--no-recurse-submodules', hash];
  await git(folder, [...PLAINLY, ...place, ...command], { GIT_INDEX_FILE: own('index') });
  await checkOutSubmodules(repository, hash, folder);
}

/** One that the user has not checked out stays empty on both sides. */
async function checkOutSubmodules(repository: string, hash: string, folder: string): Promise<void> {
  if (!existsSync(path.join(folder, '.gitmodules'))) return;
  for (const entry of (await git(repository, ['ls-tree', '-r', '-z', hash])).split('\0')) {
    const [, commit, name] = /^160000 commit (\w+)\t(.+)/s.exec(entry) ?? [];
    if (!commit || !name || !existsSync(path.join(repository, name, '.git'))) continue;
    const submodule = path.join(repository, name);
    await fetchCommit(submodule, commit).catch(() => undefined);
    if (!(await commitOf(submodule, commit)))
      throw new RouteproofError(`The submodule ${name} lacks the commit ${commit}.`, {
        remedy: 'Fetch it there.',
      });
    await checkOut(submodule, commit, path.join(folder, name));
  }
}
