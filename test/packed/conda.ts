import path from 'node:path';
import { folderWith } from '../support/folders.js';
import { shellIn } from './installed.js';

/** The `bin` folder of these packages of conda-forge. Nothing on a machine with no micromamba. */
export async function fromCondaForge(...packages) {
  const folder = folderWith();
  const shell = shellIn(folder);
  if (!(await shell('micromamba --version').catch(() => false))) return undefined;
  const names = packages.map((name) => `"${name}"`).join(' ');
  await shell(`micromamba create --yes --prefix ./conda --override-channels --channel conda-forge ${names}`);
  return path.join(folder, 'conda/bin');
}
