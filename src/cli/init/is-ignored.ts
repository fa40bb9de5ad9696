import { askGit } from '../../base/git.js';

/** Whether `git add .` would leave a file out. A file that is already tracked is not ignored. */
export async function isIgnored(home: string, file: string): Promise<boolean> {
  return (await askGit(home, ['check-ignore', '--', file])) !== undefined;
}
