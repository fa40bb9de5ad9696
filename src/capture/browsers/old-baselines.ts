import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import path from 'node:path';
import type { ResolvedConfig } from '../../config/types.js';
import { canRunChromium143, CHROMIUM_143 } from './chromium-143.js';

/** A baseline's metadata stands at the start of its file, and begins with its key, its renderer and its spec. */
const HEAD_BYTES = 4096;
/** Of a project with more, this many are looked at. */
const MAX_READ = 200;

/** Whether most of the baselines that a run compares with were made with the browser of Routeproof 1.0 and 1.1. */
export function needsChromium143({ baselineDir, against }: ResolvedConfig): boolean {
  if (!canRunChromium143()) return false;
  const files = baselinesIn(path.join(baselineDir, 'linux'));
  // Against a base, only specs have baselines, so each file must be looked at to find theirs.
  const step = against ? 1 : Math.ceil(files.length / MAX_READ);
  const versions = files
    .filter((_, index) => index % step === 0)
    .map(headOf)
    .filter((head) => !against || head.includes('"kind":"name"'))
    .map((head) => /"renderer":\{"platform":"linux","version":"([\d.]+)"/.exec(head)?.[1])
    .filter((version) => version !== undefined);
  return versions.filter((version) => version === CHROMIUM_143).length > versions.length / 2;
}

function baselinesIn(folder: string): string[] {
  try {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    return names
      .filter((name) => name.endsWith('-chromium.png'))
      .sort()
      .map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}

/** A file that cannot be read is reported by its own check. */
function headOf(file: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const head = Buffer.alloc(HEAD_BYTES);
    return head.toString('latin1', 0, readSync(descriptor, head));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
