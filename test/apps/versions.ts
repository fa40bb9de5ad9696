import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import semver from 'semver';

async function releasesOf(wanted) {
  const line = `npm view "${wanted}" name version engines peerDependencies --json`;
  const { stdout } = await promisify(exec)(line, { maxBuffer: 2 ** 28 });
  return [JSON.parse(stdout)].flat().sort((a, b) => semver.rcompare(a.version, b.version));
}

const accepts = ({ peerDependencies = {} }, { name, version }) =>
  semver.satisfies(version, peerDependencies[name] ?? '*');

/** For each package, the newest version that runs on this Node and goes with those before it. A name may have a range. */
export async function newestVersions(packages) {
  const all = await Promise.all(packages.map((name) => releasesOf(/.@/.test(name) ? name : `${name}@>=0`)));
  const chosen = [];
  for (const [index, releases] of all.entries()) {
    const suited = releases.filter(
      (one) =>
        semver.satisfies(process.version, one.engines?.node ?? '*') &&
        chosen.every((earlier) => accepts(earlier, one) && accepts(one, earlier)),
    );
    // The packages of one framework are released together.
    const release = suited.find(({ version }) => version === chosen[0]?.version) ?? suited[0];
    if (!release) throw new Error(`No version of ${packages[index]} runs on Node ${process.version}.`);
    chosen.push(release);
  }
  return Object.fromEntries(chosen.map(({ name, version }) => [name, version]));
}
