// Which files the working tree has edited since the base, so that an acceptance can name the version that was seen.
import { existsSync, realpathSync } from 'node:fs';
import { lstat, readFile } from 'node:fs/promises';
import path from 'node:path';
import { hashEdits, isText, MAX_TEXT_BYTES, type EditHashes } from '../compare/text-edits.js';
import { isInside } from '../system/files.js';
import type { Commit } from './base-commit.js';
import { git, gitBytes } from './git.js';

/** With more, or with larger ones, an acceptance names no version. */
const MAX_FILES = 300;
const MAX_TOTAL_BYTES = 200_000_000;
const HASH_LENGTH = 12;
/** Stands for the blob of a file that does not exist. */
export const NO_FILE = 'none';

/** By the path from the repository's root: a `FileEdit`, as words. */
export type BranchEdits = Record<string, string>;

export interface FileEdit {
  /** The ids of the file's blobs, in the base and in the working tree. */
  from: string;
  to: string;
  /** They find the edit again after a rebase, which leaves neither blob. Missing for a file that is no text. */
  hashes: string[];
}

export function parseFileEdit(words: string): FileEdit {
  const [from = NO_FILE, to = NO_FILE, ...hashes] = words.split(' ');
  return { from, to, hashes };
}

/**
 * Takes in the files that git does not track yet, and writes nothing. Gives nothing past the limits, or if a link or
 * a submodule has changed. The files in the folders `leftOut` do not count.
 */
export async function editsOfWorkingTree(
  { repository, hash }: Commit,
  leftOut: string[],
): Promise<BranchEdits | undefined> {
  const folders = leftOut.filter((folder) => existsSync(folder)).map((folder) => realpathSync(folder));
  const isLeftOut = (file: string): boolean =>
    folders.some((folder) => isInside(folder, path.join(repository, file)));
  const untracked = await git(repository, ['ls-files', '-z', '--others', '--exclude-standard']);
  const blobs = new Map(
    untracked
      .split('\0')
      .filter(Boolean)
      .map((file) => [file, NO_FILE]),
  );
  for (const { file, from } of await changedFiles(repository, [hash])) blobs.set(file, from);
  const files = [...blobs.keys()].filter((file) => !isLeftOut(file)).sort();
  if (files.length > MAX_FILES) return undefined;

  const stats = await Promise.all(
    files.map((file) => lstat(path.join(repository, file)).catch(() => undefined)),
  );
  const totalBytes = stats.reduce((sum, stat) => sum + (stat?.size ?? 0), 0);
  if (totalBytes > MAX_TOTAL_BYTES || stats.some((stat) => stat && !stat.isFile())) return undefined;
  const present = files.filter((_, index) => stats[index]);
  const ids =
    present.length > 0 ? (await git(repository, ['hash-object', '--', ...present])).split('\n') : [];

  const edits: BranchEdits = {};
  for (const [index, file] of files.entries()) {
    const from = blobs.get(file) ?? NO_FILE;
    const to = ids[present.indexOf(file)] ?? NO_FILE;
    if (from === to) continue;
    const mayBeText = from !== NO_FILE && (stats[index]?.size ?? Infinity) <= MAX_TEXT_BYTES;
    const hashes = mayBeText
      ? hashesOfEdit(await readBlob(repository, from), await readFile(path.join(repository, file)))
      : [];
    edits[file] = [from, to, ...hashes].join(' ');
  }
  return edits;
}

/** The edits of a branch up to one of its commits. */
export async function editsOfCommit({ repository, hash }: Commit, commit: string): Promise<BranchEdits> {
  const fork = await git(repository, ['merge-base', hash, commit]);
  const changed = await changedFiles(repository, [fork, commit]);
  return Object.fromEntries(changed.map(({ file, from, to }) => [file, `${from} ${to}`]));
}

export function hashesOfEdit(before: Buffer, after: Buffer): string[] {
  const hashes: EditHashes | undefined =
    isText(before) && isText(after) ? hashEdits(before.toString(), after.toString()) : undefined;
  return hashes?.map((hash) => hash.slice(0, HASH_LENGTH)) ?? [];
}

export function readBlob(repository: string, id: string): Promise<Buffer> {
  return gitBytes(repository, ['cat-file', 'blob', id]);
}

/** Between two commits, or between one and the working tree. */
async function changedFiles(
  repository: string,
  commits: string[],
): Promise<{ file: string; from: string; to: string }[]> {
  const raw = await git(repository, ['diff', '--raw', '-z', '--no-renames', '--no-abbrev', ...commits, '--']);
  const blobOf = (id: string): string => (/^0+$/.test(id) ? NO_FILE : id);
  return [...raw.matchAll(/:\d+ \d+ (\w+) (\w+) \w+\0([^\0]+)\0/g)].map(
    ([, from = '', to = '', file = '']) => ({
      file,
      from: blobOf(from),
      to: blobOf(to),
    }),
  );
}
