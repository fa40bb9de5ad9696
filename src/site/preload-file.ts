import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { writeFileSync } from '../system/full-disk.js';
import { builtFile } from '../system/own-package.js';

const NAME = 'site-preload.cjs';
let copy: string | undefined;

/** The built `preload/`, in a place from which a process of any project can load it. */
export function preloadFile(): string {
  // Under Yarn's Plug'n'Play, a file of this project brings all of its packages into the process. They clash with a base's.
  if (!process.versions.pnp) return builtFile(NAME);
  if (copy) return copy;
  const folder = mkdtempSync(path.join(tmpdir(), 'routeproof-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  copy = path.join(folder, NAME);
  writeFileSync(copy, readFileSync(builtFile(NAME)));
  return copy;
}
