import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { glob } from 'tinyglobby';
import { isInside } from '../system/files.js';
import { sha256 } from '../system/hash.js';
import { sourceFiles } from './source-files.js';

const REST_MS = 150;
const BUILD_REST_MS = 250;

export interface Watched {
  /** A folder that is served. */
  folder?: string;
  /** The folder of a project whose build or own server makes the site from its sources. */
  project?: string;
  file?: string;
  leaveOut: string[];
}

/**
 * Calls back when files have changed and come to rest. It polls, because a build that deletes a folder and makes
 * it anew ends any watch on it. It resolves once it knows the files as they are, so that no later change is missed.
 */
export async function watchFiles(
  { folder, project, file: extra, leaveOut }: Watched,
  onChange: () => void,
): Promise<() => void> {
  let stopped = false;
  const scan = async (): Promise<string> => {
    const files = folder
      ? await glob('**', { cwd: folder, absolute: true, ignore: ['**/node_modules/**'] })
      : project
        ? await sourceFiles(project, leaveOut)
        : [];
    // An empty folder is a build that has only begun.
    if (folder && files.length === 0) return '';
    const watched = [...files, ...(extra ? [extra] : [])]
      .filter((file) => !leaveOut.some((other) => isInside(other, file)))
      .sort();
    const stats = await Promise.all(watched.map((file) => stat(file).catch(() => undefined)));
    return sha256(watched.map((file, index) => `${file} ${stats[index]?.ctimeMs}`).join());
  };
  let reported = await scan();
  void (async (): Promise<void> => {
    let previous = reported;
    while (!stopped) {
      const start = performance.now();
      const current = await scan();
      if (!stopped && current !== '' && current === previous && current !== reported) {
        reported = current;
        onChange();
      }
      previous = current;
      // A large folder is scanned less often, so that watching never takes more than a tenth of a core.
      await sleep(Math.max(folder ? BUILD_REST_MS : REST_MS, 10 * (performance.now() - start)), undefined, {
        ref: false,
      });
    }
  })();
  return () => (stopped = true);
}
