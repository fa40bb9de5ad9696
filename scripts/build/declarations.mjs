import { execSync } from 'node:child_process';
import { cp, readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import ts from 'typescript';

/** Holds the declaration of every source file for a moment. */
const ALL = 'dist/all-types';
/** Jest and Vitest take each of these as the whole of `module.exports`. */
const WHOLE_EXPORTS = { 'global-setup': 'vitest/global-setup', 'jest-environment': 'jest/environment' };

/** Writes the declarations that users can reach, for ES modules and for CommonJS. */
export async function writeDeclarations() {
  execSync(`npx tsc --outDir ${ALL}`, { stdio: 'inherit' });
  const exported = (await readFile('package.json', 'utf8')).match(/(?<=dist\/types\/).*\.d\.ts/g);
  const whole = Object.values(WHOLE_EXPORTS).map((source) => `environment/${source}.d.ts`);
  for (const file of await withAllImported([...exported, ...whole]))
    for (const folder of ['dist/types', 'dist/types-cjs']) await cp(`${ALL}/${file}`, `${folder}/${file}`);
  await rm(ALL, { recursive: true });

  await writeFile('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
  await writeFile('dist/jest-preset.d.cts', 'declare const preset: object;\nexport = preset;\n');
  for (const [name, source] of Object.entries(WHOLE_EXPORTS)) {
    await writeFile(
      `dist/${name}.d.cts`,
      `import whole from './types-cjs/environment/${source}.js';\nexport = whole;\n`,
    );
  }
}

async function withAllImported(entries) {
  const files = new Set(entries);
  for (const file of files) {
    const { importedFiles } = ts.preProcessFile(await readFile(`${ALL}/${file}`, 'utf8'));
    for (const { fileName } of importedFiles.filter(({ fileName }) => fileName.startsWith('.')))
      files.add(path.posix.join(file, '..', fileName.replace(/js$/, 'd.ts')));
  }
  return files;
}
