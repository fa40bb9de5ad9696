import path from 'node:path';
import { escapePath, glob } from 'tinyglobby';
import { isInside, withSlashes } from '../system/files.js';

const SOURCES =
  '**/*.{html,htm,css,scss,sass,less,styl,js,jsx,mjs,cjs,ts,tsx,mts,vue,svelte,astro,md,mdx,adoc,njk,liquid,pug,hbs,ejs,json,yaml,yml,toml,svg,png,jpg,jpeg,webp,avif,gif,woff,woff2}';
/** What a site is not built from. Other folders with a leading dot are left out too. */
const NO_SOURCES = [
  '**/{node_modules,dist,build,out,coverage,cache,storybook-static,test,tests,e2e,__tests__,__baselines__,__accepted__,__snapshots__,test-results,playwright-report}/**',
  '**/*.{test,spec,visual,d}.*',
  '{routeproof,vitest,jest,playwright,eslint}{,.*}.config.*',
  '{*.md,*.json,pnpm-lock.yaml}',
];

/** The files that a project's site may be built from, apart from those in some folders. */
export function sourceFiles(root: string, leaveOut: (string | undefined)[]): Promise<string[]> {
  const folders = leaveOut.flatMap((folder) =>
    folder && isInside(root, folder) ? `${escapePath(withSlashes(path.relative(root, folder)))}/**` : [],
  );
  return glob([SOURCES, `**/.{vitepress,storybook}/${SOURCES}`], {
    cwd: root,
    absolute: true,
    followSymbolicLinks: false,
    ignore: [...NO_SOURCES, ...folders],
  });
}
