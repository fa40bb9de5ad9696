// What a working tree may lack of its commit: the files of submodules, and those of Git LFS.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { askGit, git } from './git.js';
import { pointerIn } from './lfs.js';

const SUBMODULE_MODE = '160000';
const MAX_NAMES = 5;

export const isPopulated = (submodule: string): boolean => existsSync(path.join(submodule, '.git'));

/** The submodules that are empty and the files that are pointers, at any depth. A checkout lacks these too. */
export async function absentFiles(repository: string): Promise<string[]> {
  const lfsFiles = (await git(repository, ['ls-files', '-z', '--', ':(attr:filter=lfs)'])).split('\0');
  const absent = lfsFiles.filter((name) => pointerIn(path.join(repository, name)));
  if (!existsSync(path.join(repository, '.gitmodules'))) return absent;
  for (const entry of (await git(repository, ['ls-files', '-z', '--stage'])).split('\0')) {
    if (!entry.startsWith(SUBMODULE_MODE)) continue;
    const name = entry.slice(entry.indexOf('\t') + 1);
    const submodule = path.join(repository, name);
    if (isPopulated(submodule)) absent.push(...(await absentFiles(submodule)).map((one) => `${name}/${one}`));
    else absent.push(name);
  }
  return absent;
}

/** A warning, if something has changed since the commit `hash` that is on neither side. */
export async function absentChangeWarning(repository: string, hash: string): Promise<string | undefined> {
  const names = await absentChanges(repository, hash);
  if (names.length === 0) return undefined;
  const more = names.length > MAX_NAMES ? `, and ${names.length - MAX_NAMES} more` : '';
  return (
    `These differ from the base but are not checked out, so their change was not checked: ${names.slice(0, MAX_NAMES).join(', ')}${more}. ` +
    'Run "git submodule update --init --recursive" or "git lfs pull". On GitHub, give actions/checkout "submodules: recursive" and "lfs: true".'
  );
}

async function absentChanges(repository: string, hash: string): Promise<string[]> {
  const command = ['diff-index', '--cached', '--raw', '-z', '--ignore-submodules=none', hash];
  const changes = (await askGit(repository, command)) ?? '';
  const names: string[] = [];
  for (const [, oldMode, mode, oldHash = '', name = ''] of changes.matchAll(
    /:(\d+) (\d+) (\w+) \w+ \w+\0([^\0]+)\0/g,
  )) {
    const place = path.join(repository, name);
    if (pointerIn(place)) names.push(`the LFS file ${name}`);
    else if (oldMode !== SUBMODULE_MODE && mode !== SUBMODULE_MODE) continue;
    else if (!isPopulated(place)) names.push(`the submodule ${name}`);
    else names.push(...(await absentChanges(place, oldHash)).map((inner) => `${inner} of ${name}`));
  }
  return names;
}
