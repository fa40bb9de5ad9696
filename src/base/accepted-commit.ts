// Makes the edits that were accepted in today's base. That version is what the site should look like.
import { lstat, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { isText, mergeEdits } from '../compare/text-edits.js';
import { RouteproofError } from '../messages/errors.js';
import { writeFile } from '../system/full-disk.js';
import type { Commit } from './base-commit.js';
import {
  editsOfCommit,
  hashesOfEdit,
  NO_FILE,
  parseFileEdit,
  readBlob,
  type BranchEdits,
  type FileEdit,
} from './branch-edits.js';
import { PLAINLY } from './check-out.js';
import { askGit, git } from './git.js';
import { deepen, isShallow } from './remote.js';

/** How far back in a branch an accepted version is looked for. */
const MAX_COMMITS = 200;

/** Gives a commit on top of the base that no branch leads to. Throws, with the reason, if it cannot be made. */
export async function commitWithEdits(base: Commit, edits: BranchEdits): Promise<Commit> {
  const { repository, hash } = base;
  const scratch = await mkdtemp(path.join(tmpdir(), 'routeproof-merge-'));
  const inOwnIndex = (args: string[]): Promise<string> =>
    git(repository, [...PLAINLY, ...args], { GIT_INDEX_FILE: path.join(scratch, 'index') });
  try {
    await inOwnIndex(['read-tree', hash]);
    for (const [file, words] of Object.entries(edits)) {
      const merge = new FileMerge(base, file, parseFileEdit(words), scratch);
      const blob = (await merge.blob()) ?? ((await fetchHistory(base)) ? await merge.blob() : undefined);
      if (!blob)
        throw new RouteproofError(
          `the version of ${file} that was accepted is not in this branch's commits.`,
        );
      await inOwnIndex(
        blob === NO_FILE
          ? ['update-index', '--force-remove', '--', file]
          : ['update-index', '--add', '--replace', '--cacheinfo', await merge.mode(), blob, file],
      );
    }
    const tree = await inOwnIndex(['write-tree']);
    // With the base's date, the same tree gives the same commit in every run.
    const date = await git(repository, ['show', '--no-patch', '--no-show-signature', '--format=%cI', hash]);
    const signature = ['AUTHOR', 'COMMITTER'].flatMap((role) => [
      [`GIT_${role}_NAME`, 'Routeproof'],
      [`GIT_${role}_EMAIL`, 'routeproof@localhost'],
      [`GIT_${role}_DATE`, date],
    ]);
    const command = ['commit-tree', '--no-gpg-sign', '-p', hash, '-m', 'The accepted version', tree];
    const commit = await git(repository, command, Object.fromEntries(signature) as NodeJS.ProcessEnv);
    return { repository, hash: commit, label: `the accepted version on ${base.label}` };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** The branch's edits up to the commit that added a file. Gives nothing if the file is not committed. */
export async function editsUpToFile(base: Commit, file: string): Promise<BranchEdits | undefined> {
  await fetchHistory(base);
  const range = `${base.hash}..HEAD`;
  const added = await askGit(base.repository, [
    '--literal-pathspecs',
    'rev-list',
    '--reverse',
    range,
    '--',
    file,
  ]);
  const [commit] = added?.split('\n') ?? [];
  return commit ? editsOfCommit(base, commit).catch(() => undefined) : undefined;
}

const deepened = new WeakMap<Commit, Promise<boolean>>();

/** CI checks out one commit alone. Tells whether there are more now. */
function fetchHistory(base: Commit): Promise<boolean> {
  const fetch = async (): Promise<boolean> => {
    if (!(await isShallow(base.repository))) return false;
    await deepen(base.repository, await git(base.repository, ['rev-parse', 'HEAD']), MAX_COMMITS);
    return true;
  };
  const fetching = deepened.get(base) ?? fetch().catch(() => false);
  deepened.set(base, fetching);
  return fetching;
}

/** Makes one file's accepted edit in the base's version of that file. */
class FileMerge {
  constructor(
    readonly base: Commit,
    readonly file: string,
    readonly edit: FileEdit,
    readonly scratch: string,
  ) {}

  /** The id of the merged file. Gives nothing if the accepted version cannot be found. */
  async blob(): Promise<string | undefined> {
    const { from, to } = this.edit;
    const onBase = (await this.#entryIn(this.base.hash))?.blob ?? NO_FILE;
    const working = await this.#workingBlob();
    if (onBase === to) return to;
    if (onBase === from) return (await this.#has(to)) ? to : undefined;
    if ([onBase, from, to].includes(NO_FILE)) throw this.#conflict();
    const rebased = await this.#rebasedVersion(onBase, working);
    if (rebased) return rebased;
    return (await this.#has(from)) && (await this.#has(to)) ? this.#merged(onBase, working) : undefined;
  }

  async mode(): Promise<string> {
    return ((await this.#entryIn('HEAD')) ?? (await this.#entryIn(this.base.hash)))?.mode ?? '100644';
  }

  /** A version in the branch that differs from the base's by just the accepted edit. */
  async #rebasedVersion(onBase: string, working?: string): Promise<string | undefined> {
    if (this.edit.hashes.length === 0) return undefined;
    const before = await this.#read(onBase);
    const isAccepted = async (blob: string): Promise<boolean> =>
      hashesOfEdit(before, await this.#read(blob)).some((hash, index) => hash === this.edit.hashes[index]);
    if (working && (await isAccepted(working))) return working;
    const range = `${this.base.hash}..HEAD`;
    const commits = await this.#git(['rev-list', `--max-count=${MAX_COMMITS}`, range, '--', this.file]);
    for (const commit of commits.split('\n').filter(Boolean)) {
      const blob = (await this.#entryIn(commit))?.blob;
      if (blob && (await isAccepted(blob))) return blob;
    }
    return undefined;
  }

  async #merged(onBase: string, working?: string): Promise<string> {
    const versions = await Promise.all(
      [this.edit.from, this.edit.to, onBase].map((blob) => this.#read(blob)),
    );
    if (!versions.every(isText)) throw this.#conflict();
    const [original = '', accepted = '', ofBase = ''] = versions.map(String);
    // Where both have added something at one place, either order is right. The branch has chosen one.
    const baseFirst = mergeEdits(original, ofBase, accepted);
    const acceptedFirst = mergeEdits(original, accepted, ofBase);
    if (baseFirst === undefined) throw this.#conflict();
    if (working && String(await this.#read(working)) === acceptedFirst) return working;
    const temporary = path.join(this.scratch, 'merged');
    await writeFile(temporary, baseFirst);
    return this.#git(['hash-object', '-w', '--no-filters', '--', temporary]);
  }

  /** Stores the working tree's version among git's objects, where no commit leads to it. */
  async #workingBlob(): Promise<string | undefined> {
    const stat = await lstat(path.join(this.base.repository, this.file)).catch(() => undefined);
    return stat?.isFile() ? this.#git(['hash-object', '-w', '--', this.file]) : undefined;
  }

  async #entryIn(commit: string): Promise<{ mode: string; blob: string } | undefined> {
    const [, mode, blob] =
      /^(\d+) \w+ (\w+)\t/.exec(await this.#git(['ls-tree', commit, '--', this.file])) ?? [];
    return mode && blob ? { mode, blob } : undefined;
  }

  async #has(blob: string): Promise<boolean> {
    return blob === NO_FILE || (await askGit(this.base.repository, ['cat-file', '-e', blob])) !== undefined;
  }

  #read(blob: string): Promise<Buffer> {
    return readBlob(this.base.repository, blob);
  }

  #git(args: string[]): Promise<string> {
    return git(this.base.repository, ['--literal-pathspecs', ...args]);
  }

  #conflict(): Error {
    return new RouteproofError(
      `the accepted edit of ${this.file} conflicts with what ${this.base.label} has made of it since.`,
    );
  }
}
