// Builds dist/. With --types it also writes the declarations, which only the packed package needs.
import { execFileSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { build } from 'esbuild';

const inNode = { bundle: true, platform: 'node', target: 'node20', packages: 'external', outdir: 'dist' };
const inBrowser = { bundle: true, format: 'iife', target: 'es2022', minify: true, outdir: 'dist' };

await rm('dist', { recursive: true, force: true });
await Promise.all([
  build({
    ...inNode,
    format: 'esm',
    splitting: true,
    entryPoints: {
      index: 'src/index.ts',
      'utils-log': 'src/extension/log.ts',
      'utils-http-get-json': 'src/site/http-get-json.ts',
      'image-worker': 'src/compare/worker.ts',
      matchers: 'matchers/index.ts',
      test: 'environment/test.ts',
      vitest: 'environment/vitest/plugin.ts',
      'vitest-setup': 'environment/vitest/setup.ts',
      environment: 'environment/vitest/environment.ts',
      'global-setup': 'environment/vitest/global-setup.ts',
    },
  }),
  build({
    ...inBrowser,
    entryPoints: { 'page-runtime': 'src/capture/page/index.ts' },
    globalName: 'routeproofRuntime',
  }),
  build({ ...inBrowser, entryPoints: { 'report-app': 'src/report/app/main.tsx' } }),
]);
if (process.argv.includes('--types')) execFileSync('npx tsc', { stdio: 'inherit', shell: true });
