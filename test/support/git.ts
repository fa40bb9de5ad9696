import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { afterAll, beforeAll, vi } from 'vitest';
import { folderWith, writeFiles } from './folders.js';

const SETTINGS = [
  'user.name=Test',
  'user.email=test@example.com',
  'commit.gpgsign=false',
  'core.fsync=none',
  'protocol.file.allow=always',
];

/** A git repository in a folder. With `files`, they are its first commit on main. */
export function repository(files, home = folderWith()) {
  const git = (line) =>
    execFileSync('git', [...SETTINGS.flatMap((one) => ['-c', one]), ...line.split(' ')], {
      cwd: home,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim();
  const commit = (more = {}) => {
    writeFiles(home, more);
    git('add -A');
    git('commit -q --allow-empty -m change');
    return git('rev-parse HEAD');
  };
  if (files) {
    git('init -q -b main');
    commit({ '.gitignore': 'node_modules\ndist\n.env\n', ...files });
  }
  return {
    home,
    git,
    commit,
    /** A clone of depth 1 with one commit checked out, as CI makes it. */
    checkOutInCi(hash) {
      const clone = repository();
      for (const line of [
        'init -q',
        `remote add origin file://${home}`,
        `fetch -q --depth=1 origin ${hash}`,
        `checkout -q ${hash}`,
      ])
        clone.git(line);
      return clone;
    },
  };
}

/** Keeps a file's checkouts out of the user's cache, and the variables of the machine's own CI out of its runs. */
export function useOwnBases() {
  beforeAll(() => {
    vi.stubEnv('ROUTEPROOF_BASES', path.join(folderWith(), 'bases'));
    for (const name of Object.keys(process.env).filter((one) => /^(GITHUB|CI_MERGE_REQUEST)_/.test(one)))
      vi.stubEnv(name, undefined);
  });
  afterAll(() => void vi.unstubAllEnvs());
}
