import path from 'node:path';
import { folderWith } from '../support/folders.js';
import { shellIn } from './installed.js';

/** The binary of a Node 24 or later: this one, else conda-forge's build, else a copy from npm on a machine with no micromamba. */
export async function newerNode() {
  if (parseInt(process.versions.node) >= 24) return process.execPath;
  const folder = folderWith({ 'package.json': '{}' });
  const shell = shellIn(folder);
  if (await shell('micromamba --version').catch(() => false)) {
    await shell(
      'micromamba create --yes --prefix ./node --override-channels --channel conda-forge nodejs=24',
    );
    return path.join(folder, 'node/bin/node');
  }
  const name = `node-${process.platform}-${process.arch}`;
  await shell(`npm install --force ${name}@24`);
  return path.join(folder, 'node_modules', name, 'bin/node');
}
