// Commits that a clone lacks. They are fetched by hash, so no branch of the user's moves.
import { askGit, commitOf, git } from './git.js';

const FETCH = ['fetch', '--quiet', '--no-tags', '--no-write-fetch-head', '--no-recurse-submodules'];
const QUIET = ['-c', 'gc.auto=0', '-c', 'maintenance.auto=false'];

export async function remoteOf(repository: string): Promise<string | undefined> {
  const remotes = (await git(repository, ['remote'])).split('\n').filter(Boolean);
  return remotes.includes('origin') ? 'origin' : remotes[0];
}

export async function isShallow(repository: string): Promise<boolean> {
  return (await git(repository, ['rev-parse', '--is-shallow-repository'])) === 'true';
}

/** The commit of a branch or a tag on the remote. */
export async function remoteRef(
  repository: string,
  ref: string,
): Promise<{ commit: string; isTag: boolean } | undefined> {
  const remote = await remoteOf(repository);
  if (!remote) return undefined;
  const name = ref.startsWith(`${remote}/`) ? ref.slice(remote.length + 1) : ref;
  const names = [`refs/heads/${name}`, `refs/tags/${name}^{}`, `refs/tags/${name}`, name];
  const lines = ((await askGit(repository, ['ls-remote', '--', remote, ...names])) ?? '').split('\n');
  const [commit, found] =
    names.flatMap((one) => lines.find((line) => line.endsWith(`\t${one}`)) ?? [])[0]?.split('\t') ?? [];
  return commit && found ? { commit, isTag: found.startsWith('refs/tags/') } : undefined;
}

/** Makes sure that a commit is here. A shallow clone gets no more than that. */
export async function fetchCommit(repository: string, commit: string): Promise<void> {
  if (await commitOf(repository, commit)) return;
  await fetch(repository, (await isShallow(repository)) ? ['--depth=1'] : [], commit);
}

/** `depth` is how many commits to add to each end of a shallow clone. Without it, all are. */
export function deepen(repository: string, commit: string, depth?: number): Promise<void> {
  return fetch(repository, [depth ? `--deepen=${depth}` : '--unshallow'], commit);
}

async function fetch(repository: string, flags: string[], commit: string): Promise<void> {
  const remote = (await remoteOf(repository)) ?? 'origin';
  await git(repository, [...QUIET, ...FETCH, ...flags, '--', remote, commit]);
}
