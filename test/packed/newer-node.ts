import path from 'node:path';
import { folderWith } from '../support/folders.js';
import { fromCondaForge } from './conda.js';
import { shellIn } from './installed.js';

/** The binary of a Node 24 or later: this one, else conda-forge's build, else a copy from npm on a machine with no micromamba. */
export async function newerNode() {
  if (parseInt(process.versions.node) >= 24) return process.execPath;
  const bin = await fromCondaForge('nodejs=24');
  if (bin) return path.join(bin, 'node');
  const folder = folderWith({ 'package.json': '{}' });
  const name = `node-${process.platform}-${process.arch}`;
  await shellIn(folder)(`npm install --force ${name}@24`);
  return path.join(folder, 'node_modules', name, 'bin/node');
}
