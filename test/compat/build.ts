// Builds today's code in its place, and each release in a temporary folder.
import { exec } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { RELEASES } from './releases.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const BUILD = 'node scripts/build.mjs --types';

// `npm run` and Vitest set these. They would point npm at today's folder, or change what it installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|userconfig|cache)$)|NODE_ENV|VITEST)/.test(name),
  ),
);
const shell = (line, cwd) =>
  promisify(exec)(line, { cwd, env }).catch((error) => {
    throw new Error(`${line} failed in ${cwd}:\n${error.stdout}\n${error.stderr}`);
  });
const succeeds = (line, cwd) =>
  shell(line, cwd).then(
    () => true,
    () => false,
  );

async function requireCommit({ version, commit }) {
  if (await succeeds(`git cat-file -e "${commit}^{commit}"`, ROOT)) return;
  throw new Error(
    `Release ${version} is built from commit ${commit}, which this checkout lacks. In a shallow clone, run "git fetch --unshallow", or give actions/checkout "fetch-depth: 0". Otherwise run "git fetch origin ${commit}" in a clone.`,
  );
}

async function buildRelease({ version, commit }, parent) {
  const folder = path.join(parent, version);
  fs.mkdirSync(folder);
  await shell(`git archive --output "${folder}.tar" ${commit}`, ROOT);
  await shell(`tar -xf "${folder}.tar"`, folder);
  const modules = path.join(folder, 'node_modules');
  fs.symlinkSync(path.join(ROOT, 'node_modules'), modules);
  // It fails on a package that is missing or out of its range, and not on one too many.
  if (!(await succeeds('npm ls --depth=0 --include=dev', folder))) {
    console.log(`Today's packages do not satisfy release ${version}, so its own are installed.`);
    fs.unlinkSync(modules);
    await shell('npm ci --include=dev --ignore-scripts --no-audit --no-fund', folder);
  }
  await shell(BUILD, folder);
}

export default async function build({ provide }) {
  for (const release of RELEASES) await requireCommit(release);
  const parent = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'rp-releases-')));
  const remove = () => fs.rmSync(parent, { recursive: true });
  const builds = [shell(BUILD, ROOT), ...RELEASES.map((release) => buildRelease(release, parent))];
  const failure = (await Promise.allSettled(builds)).find(({ status }) => status === 'rejected');
  if (failure) {
    remove();
    throw failure.reason;
  }
  provide(
    'releases',
    RELEASES.map(({ version }) => ({ version, root: path.join(parent, version) })),
  );
  return remove;
}
