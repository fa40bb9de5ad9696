import { messageOf, RouteproofError } from '../messages/errors.js';
import { shownPath } from '../system/files.js';
import { askGit, commitOf, git } from './git.js';
import { pullRequestBase } from './pull-request-base.js';
import { deepen, fetchCommit, isShallow, remoteOf, remoteRef } from './remote.js';

const HASH = /^[\da-f]{40}([\da-f]{24})?$/;

export interface Commit {
  /** The root of the user's working tree. */
  repository: string;
  hash: string;
  /** Such as `main (1a2b3c4)`. */
  label: string;
}

/** The merge base of a ref and HEAD. In a pull request, a branch gives way to the request's own base. */
export function baseCommit(home: string, ref: string): Promise<Commit> {
  return found(home, ref, async (repository) => {
    const request = await pullRequestBase(repository);
    const { branch, commit } = request && !(await isFixed(repository, ref)) ? request : { branch: ref };
    if (commit) await fetchCommit(repository, commit);
    return [branch, commit ?? (await mergeBase(repository, await tipsOf(repository, branch)))];
  });
}

/** The commit that a ref names. */
export function exactCommit(home: string, ref: string): Promise<Commit> {
  return found(home, ref, async (repository) => [ref, (await tipsOf(repository, ref))[0]]);
}

/** The branch that changes are most likely merged into. Nothing outside a repository. */
export async function mainBranchOf(home: string): Promise<string | undefined> {
  const remote = await askGit(home, ['symbolic-ref', '--short', 'refs/remotes/origin/HEAD']);
  if (remote) return remote.replace('origin/', '');
  for (const name of ['main', 'master'])
    if ((await commitOf(home, name)) ?? (await commitOf(home, `origin/${name}`))) return name;
  return askGit(home, ['symbolic-ref', '--short', 'HEAD']);
}

/** Whether the working tree is that commit, with no edit. */
export async function isCheckedOut({ repository, hash }: Commit): Promise<boolean> {
  return (await commitOf(repository, 'HEAD')) === hash && !(await git(repository, ['status', '--porcelain']));
}

async function found(
  home: string,
  ref: string,
  find: (repository: string) => Promise<[name: string, hash: string]>,
): Promise<Commit> {
  const failure = (cause: string, remedy: string): Error =>
    new RouteproofError(`Cannot find the base "${ref}": ${cause.replace(/\.$/, '')}.`, { remedy });
  const repository = await git(home, ['rev-parse', '--show-toplevel']).catch((error: unknown) => {
    throw failure(
      `it is no folder or URL, and git cannot read ${shownPath(home)} (${messageOf(error)})`,
      'Correct it, or run this in a git repository.',
    );
  });
  if (!(await commitOf(repository, 'HEAD')))
    throw failure('there is no commit yet', 'Commit the site first.');
  try {
    const [name, hash] = await find(repository);
    return {
      repository,
      hash,
      label: hash.startsWith(name) ? hash.slice(0, 7) : `${name} (${hash.slice(0, 7)})`,
    };
  } catch (error) {
    throw failure(
      messageOf(error),
      'Correct it, or fetch it with its history. In CI that is "fetch-depth: 0" on GitHub, and GIT_DEPTH: 0 on GitLab.',
    );
  }
}

/** A tag, a hash or an expression means one commit, wherever a pull request is aimed. */
async function isFixed(repository: string, ref: string): Promise<boolean> {
  if (/^[\da-f]{7,64}$|[~^]|@\{|^refs\/tags\//.test(ref)) return true;
  if (await commitOf(repository, `refs/tags/${ref}`)) return true;
  return !(await commitOf(repository, ref)) && (await remoteRef(repository, ref))?.isTag === true;
}

/** The ref's commit, and that of the remote's branch of its name, which may be further on. */
async function tipsOf(repository: string, ref: string): Promise<[string, ...string[]]> {
  const names = [ref, `refs/remotes/${await remoteOf(repository)}/${ref.replace(/^refs\/heads\//, '')}`];
  const [own, ...others] = (await Promise.all(names.map((name) => commitOf(repository, name)))).flatMap(
    (commit) => commit ?? [],
  );
  if (own) return [own, ...others];
  const commit = HASH.test(ref) ? ref : (await remoteRef(repository, ref))?.commit;
  if (!commit) throw new Error('it is no folder, and no branch, tag or commit here or on the remote');
  await fetchCommit(repository, commit);
  return [commit];
}

async function mergeBase(repository: string, tips: [string, ...string[]]): Promise<string> {
  const find = (): Promise<string | undefined> => askGit(repository, ['merge-base', 'HEAD', ...tips]);
  let base = await find();
  for (const depth of [50, 1000, undefined]) {
    if (base || !(await isShallow(repository))) break;
    await deepen(repository, tips.at(-1) ?? tips[0], depth);
    base = await find();
  }
  if (base) return base;
  throw new Error('it has no history in common with HEAD');
}
