import { readdir, readFile, writeFile } from 'node:fs/promises';

/** The folders of the packages whose code went into one of esbuild's builds. */
export function packagesIn({ metafile }) {
  return Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
}

export async function writeLicences(folders) {
  const licences = await Promise.all([...new Set(folders)].sort().map(licenceOf));
  await writeFile('dist/THIRD-PARTY-LICENSES.txt', licences.join('\n\n'));
}

/** A few packages only name their licence. */
async function licenceOf(folder) {
  const { name, version, license } = JSON.parse(await readFile(`${folder}/package.json`, 'utf8'));
  const files = (await readdir(folder)).filter((entry) => /^(licen[cs]e|notice)/i.test(entry));
  const texts = await Promise.all(files.map((file) => readFile(`${folder}/${file}`, 'utf8')));
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}
