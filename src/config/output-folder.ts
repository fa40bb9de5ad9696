import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { writeFileSync } from '../system/full-disk.js';

export function outputFolder(homeFolder: string): string {
  return path.join(homeFolder, '.routeproof');
}

/** Makes the output folder, which ignores itself in git. */
export function createOutputFolder(homeFolder: string): string {
  const folder = outputFolder(homeFolder);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, '.gitignore'), '*\n');
  return folder;
}
