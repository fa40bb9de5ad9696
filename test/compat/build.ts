// Builds today's code in its place, and each release in a temporary folder.
import { exec } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import semver from 'semver';
import { RELEASES } from './releases.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const BUILD = 'node scripts/build.mjs --types';
/** Releases 1.0 and 1.1 take their browser from this package. It is fetched here, since an install from git would pay for a development dependency. */
const BROWSER = { name: '@sparticuz/chromium', version: '143.0.4' };
/** The releases list these for their tests and benchmarks alone. */
const NOT_FOR_THE_BUILD = ['@arethetypeswrong/cli', 'startbootstrap-sb-admin-2'];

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

/** A folder with links to today's packages, and the releases' browser. */
async function gatherPackages(modules) {
  const browser = path.join(modules, BROWSER.name);
  fs.mkdirSync(browser, { recursive: true });
  await shell(`npm pack ${BROWSER.name}@${BROWSER.version} --ignore-scripts`, browser);
  await shell('tar -xzf *.tgz --strip-components=1 && rm *.tgz', browser);
  for (const name of fs.readdirSync(path.join(ROOT, 'node_modules'))) {
    if (name !== path.dirname(BROWSER.name))
      fs.symlinkSync(path.join(ROOT, 'node_modules', name), path.join(modules, name));
  }
}

/** The packages that the release in this folder lacks, or has in a version out of their range. */
function unmetIn(folder) {
  const manifestIn = (place) => {
    const file = path.join(folder, place, 'package.json');
    return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {};
  };
  const { dependencies, optionalDependencies, devDependencies } = manifestIn('.');
  return Object.entries({ ...dependencies, ...optionalDependencies, ...devDependencies })
    .filter(([name]) => !NOT_FOR_THE_BUILD.includes(name))
    .filter(
      ([name, range]) =>
        !semver.satisfies(manifestIn(`node_modules/${name}`).version, range.replace(/^npm:.+@/, '')),
    )
    .map(([name]) => name);
}

async function buildRelease({ version, commit }, parent) {
  const folder = path.join(parent, version);
  fs.mkdirSync(folder);
  await shell(`git archive --output "${folder}.tar" ${commit}`, ROOT);
  await shell(`tar -xf "${folder}.tar"`, folder);
  const modules = path.join(folder, 'node_modules');
  fs.symlinkSync(path.join(parent, 'node_modules'), modules);
  const unmet = unmetIn(folder);
  if (unmet.length > 0) {
    console.log(
      `Today's packages do not satisfy release ${version} (${unmet.join(', ')}), so its own are installed.`,
    );
    fs.unlinkSync(modules);
    await shell('npm ci --include=dev --ignore-scripts --no-audit --no-fund', folder);
  }
  await shell(BUILD, folder);
}

export default async function build({ provide }) {
  for (const release of RELEASES) await requireCommit(release);
  const parent = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'rp-releases-')));
  const remove = () => fs.rmSync(parent, { recursive: true });
  const gathered = gatherPackages(path.join(parent, 'node_modules'));
  const builds = [
    shell(BUILD, ROOT),
    ...RELEASES.map((release) => gathered.then(() => buildRelease(release, parent))),
  ];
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
