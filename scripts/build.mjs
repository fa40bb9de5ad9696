// Builds dist/. With --types it also writes the declarations, which only the packed package needs.
import { execSync } from 'node:child_process';
import { cp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';

/** Entries that are both imported and required. */
const SHARED = {
  index: 'src/index.ts',
  plugins: 'src/plugins/index.ts',
  matchers: 'matchers/index.ts',
  'utils-log': 'src/extension/log.ts',
  'utils-http-get-json': 'src/site/http-get-json.ts',
};
/** CommonJS files reach these with `import()`, so that the core exists once, as ES modules. */
const CORE = {
  client: 'src/worker/client.ts',
  'jest-bridge': 'environment/jest/bridge.ts',
  'jest-owner': 'environment/jest/owner.ts',
};
const MODULES = {
  cli: 'src/cli/main.ts',
  'image-worker': 'src/compare/worker.ts',
  test: 'environment/test.ts',
  vitest: 'environment/vitest/plugin.ts',
  'vitest-setup': 'environment/vitest/setup.ts',
  environment: 'environment/vitest/environment.ts',
  'global-setup': 'environment/vitest/global-setup.ts',
};
/** Jest takes each of these as the whole of `module.exports`. */
const JEST = Object.fromEntries(
  ['preset', 'environment', 'sequencer', 'global-setup', 'global-teardown'].map((name) => [
    `jest-${name}`,
    `environment/jest/${name}.ts`,
  ]),
);

/**
 * Packages that are built in, and so are no dependencies. That way zod loads in half the time.
 * The next two come only as ES modules, which Jest's sandbox cannot require. preact is in the report.
 */
const BUILT_IN = ['zod', 'p-limit', 'yocto-queue', 'preact'];

const packagesOutside = {
  name: 'packages-outside',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^[^.]/ }, ({ path: name, kind }) =>
      kind === 'entry-point' || BUILT_IN.includes(name.split('/')[0])
        ? undefined
        : { path: name, external: true },
    ),
};
const coreOutside = {
  name: 'core-outside',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ path: name, resolveDir }) => {
      const [core] =
        Object.entries(CORE).find(
          ([, file]) => path.resolve(file) === path.resolve(resolveDir, name.replace(/js$/, 'ts')),
        ) ?? [];
      return core && { path: `./${core}.js`, external: true };
    }),
};
const inNode = { bundle: true, platform: 'node', target: 'node20', outdir: 'dist' };
const commonJs = {
  ...inNode,
  format: 'cjs',
  plugins: [packagesOutside, coreOutside],
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': '__filename' },
};
const inBrowser = { bundle: true, format: 'iife', target: 'es2022', minify: true, outdir: 'dist' };

await rm('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...inNode,
    format: 'esm',
    splitting: true,
    plugins: [packagesOutside],
    entryPoints: { ...SHARED, ...CORE, ...MODULES },
  }),
  build({
    ...commonJs,
    entryPoints: { ...SHARED, test: 'environment/jest/test.ts', 'jest-setup': 'environment/jest/setup.ts' },
  }),
  build({
    ...commonJs,
    entryPoints: JEST,
    footer: {
      js: 'module.exports = module.exports.default;',
    },
  }),
  build({
    ...inBrowser,
    entryPoints: { 'page-runtime': 'src/capture/page/index.ts' },
    globalName: 'routeproofRuntime',
  }),
  build({ ...commonJs, entryPoints: { 'site-preload': 'src/site/preload/index.ts' } }),
  build({ ...inBrowser, entryPoints: { 'report-app': 'src/report/app/main.tsx' } }),
]);
const licences = await Promise.all(
  BUILT_IN.map(async (name) => {
    const file = (await readdir(`node_modules/${name}`)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${await readFile(`node_modules/${name}/${file}`, 'utf8')}`;
  }),
);
await writeFile('dist/THIRD-PARTY-LICENSES.txt', licences.join('\n\n'));
// Node 20.19 can require an ES module, which is enough for what only Vitest loads.
await writeFile('dist/vitest.cjs', "module.exports = require('./vitest.js');\n");
await writeFile(
  'dist/global-setup.cjs',
  "module.exports = (project) => require('./global-setup.js').default(project);\n",
);

if (process.argv.includes('--types')) {
  execSync('npx tsc', { stdio: 'inherit' });
  await cp('dist/types', 'dist/types-cjs', { recursive: true });
  await writeFile('dist/types-cjs/package.json', '{ "type": "commonjs" }\n');
  await writeFile('dist/jest-preset.d.cts', 'declare const preset: object;\nexport = preset;\n');
  const wholeExports = { 'global-setup': 'vitest/global-setup', 'jest-environment': 'jest/environment' };
  for (const [name, source] of Object.entries(wholeExports)) {
    await writeFile(
      `dist/${name}.d.cts`,
      `import whole from './types-cjs/environment/${source}.js';\nexport = whole;\n`,
    );
  }
}
