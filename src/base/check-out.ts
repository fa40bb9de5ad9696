import { existsSync } from 'node:fs';
import { copyFile, mkdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { writeFile } from '../system/full-disk.js';
import { isPopulated } from './absent-files.js';
import { askGit, commitOf, git } from './git.js';
import { copyLfsFiles, LFS_FILTER, pointerIn } from './lfs.js';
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
  await createRepository(repository, hash, folder);
  const place = [`--git-dir=${await git(repository, ['rev-parse', '--absolute-git-dir'])}`, '--work-tree=.'];
  const index = { GIT_INDEX_FILE: path.join(folder, '.git/index') };
  const command = ['read-tree', '--reset', '-u', '--no-recurse-submodules', hash];
  await git(folder, [...PLAINLY, ...place, ...command], index);

  for (const name of await copyLfsFiles(repository, folder)) {
    const file = path.join(folder, name);
    await rm(file);
    const again = [...PLAINLY, ...LFS_FILTER, ...place, 'checkout-index', '--', name];
    const said = await git(folder, again, { ...index, GIT_LFS_SKIP_SMUDGE: '0' }).catch(messageOf);
    if (!existsSync(file) || pointerIn(file))
      throw new RouteproofError(`${name} is kept in Git LFS, and could not be fetched (${said}).`, {
        remedy: `Install git-lfs, and check that "git lfs fetch origin ${hash}" works.`,
      });
  }
  await checkOutSubmodules(repository, hash, folder);
}

/** A repository at `hash` that borrows the user's objects, and has their branches, tags and remotes. */
async function createRepository(repository: string, hash: string, folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  // The files below are in these formats, which are not the defaults of Git 3.
  const formats = { GIT_DEFAULT_HASH: hash.length > 40 ? 'sha256' : 'sha1', GIT_DEFAULT_REF_FORMAT: 'files' };
  await git(folder, ['init', '--quiet', '--template='], formats);
  const own = (name: string): string => path.join(folder, '.git', name);
  const theirs = async (name: string): Promise<string> =>
    path.resolve(repository, await git(repository, ['rev-parse', '--git-path', name]));
  await mkdir(own('objects/info'), { recursive: true });
  await writeFile(own('objects/info/alternates'), `${await theirs('objects')}\n`);
  if (existsSync(await theirs('shallow'))) await copyFile(await theirs('shallow'), own('shallow'));
  await writeFile(own('HEAD'), `${hash}\n`);

  const kinds = ['refs/heads', 'refs/remotes', 'refs/tags'];
  const refs = await git(repository, ['for-each-ref', '--format=%(objectname) %(refname)', ...kinds]);
  if (refs) await writeFile(own('packed-refs'), `${refs}\n`);
  const remotes = await askGit(repository, ['config', '-z', '--get-regexp', '^remote\\..*\\.(url|fetch)$']);
  for (const [, key = '', value = ''] of (remotes ?? '').matchAll(/([^\n]+)\n([^\0]*)\0/g)) {
    // In CI, a remote's address may hold the job's token.
    await git(folder, ['config', '--add', '--', key, value.replace(/^(https?:\/\/)[^/]+@/, '$1')]);
  }
}

/** One that the user has not checked out stays empty on both sides. */
async function checkOutSubmodules(repository: string, hash: string, folder: string): Promise<void> {
  if (!existsSync(path.join(folder, '.gitmodules'))) return;
  for (const entry of (await git(repository, ['ls-tree', '-r', '-z', hash])).split('\0')) {
    const [, commit, name] = /^160000 commit (\w+)\t(.+)/s.exec(entry) ?? [];
    if (!commit || !name || !isPopulated(path.join(repository, name))) continue;
    const submodule = path.join(repository, name);
    await fetchCommit(submodule, commit).catch(() => undefined);
    if (!(await commitOf(submodule, commit)))
      throw new RouteproofError(`The submodule ${name} lacks the commit ${commit}.`, {
        remedy: 'Fetch it there.',
      });
    await checkOut(submodule, commit, path.join(folder, name));
  }
}
