// Builds dist/. With --types it also writes the declarations, which only the packed package needs.
import { cp, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { build } from 'esbuild';
import { copyAxe } from './build/axe.mjs';
import { writeDevices } from './build/devices.mjs';
import { buildLibraries, placePackages } from './build/libraries.mjs';
import { packagesIn, writeLicences } from './build/licences.mjs';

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
  'explain-worker': 'src/explain/worker.ts',
  test: 'environment/test.ts',
  vitest: 'environment/vitest/plugin.ts',
  'vitest-setup': 'environment/vitest/setup.ts',
  environment: 'environment/vitest/environment.ts',
  'global-setup': 'environment/vitest/global-setup.ts',
};
/** Jest takes each of these as the whole of `module.exports`. */
const JEST = Object.fromEntries(
  ['preset', 'environment', 'sequencer', 'results-processor', 'global-setup', 'global-teardown'].map(
    (name) => [`jest-${name}`, `environment/jest/${name}.ts`],
  ),
);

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
const intoDist = { bundle: true, metafile: true, outdir: 'dist' };
const inNode = { ...intoDist, platform: 'node', target: 'node20' };
const commonJs = {
  ...inNode,
  format: 'cjs',
  plugins: [placePackages, coreOutside],
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': '__filename' },
};
const inBrowser = { ...intoDist, format: 'iife', target: 'es2022', minify: true };

await rm('dist', { recursive: true, force: true });
const builds = await Promise.all([
  build({
    ...inNode,
    format: 'esm',
    splitting: true,
    plugins: [placePackages],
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
  build({
    ...commonJs,
    entryPoints: {
      'site-preload': 'src/site/preload/index.ts',
      'windows-watchdog': 'src/site/windows/watchdog.ts',
    },
  }),
  build({ ...inBrowser, entryPoints: { 'report-app': 'src/report/app/main.tsx' } }),
]);
builds.push(...(await buildLibraries(inNode)));
await cp('node_modules/web-vitals/dist/web-vitals.iife.js', 'dist/web-vitals.js');
await copyAxe();
await writeDevices();
await writeLicences([...builds.flatMap(packagesIn), 'node_modules/web-vitals', 'node_modules/axe-core']);
// Node 20.19 can require an ES module, which is enough for what only Vitest loads.
await writeFile('dist/vitest.cjs', "module.exports = require('./vitest.js');\n");
await writeFile(
  'dist/global-setup.cjs',
  "module.exports = (project) => require('./global-setup.js').default(project);\n",
);

// Loading TypeScript takes a second.
if (process.argv.includes('--types')) await (await import('./build/declarations.mjs')).writeDeclarations();
