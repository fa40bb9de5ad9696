// Scully's published plugins, installed once as the manual says, and each run on a fresh checkout.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../scripts/find-browser.mjs';
import { ROOT } from '../support/folders.js';
import { project, VITEST_CONFIG } from '../support/project.js';
import { installed, mainJob, tarball } from './installed.js';
import { PUBLISHED } from './scully-plugins.js';

const MANUAL = fs.readFileSync(path.join(ROOT, 'docs/plugins/registered.md'), 'utf8');
/** With 2.2.28 under its jsdom, the critical-css plugin puts its styles outside the document. */
const PINNED = 'nwsapi@2.2.16';
const POST = 'blog/first/index.html';

const BLOG = {
  'package.json': '{}',
  'angular.json': JSON.stringify({
    projects: { app: { architect: { build: { options: { outputPath: 'dist/app' } } } } },
  }),
  'src/app/app.routes.ts': `
    import { Routes } from '@angular/router';
    export const routes: Routes = [{ path: '', component: Home }, { path: 'blog/:slug', component: Post }];`,
  'dist/app/index.html': `<!doctype html><html><head><title>App</title>
    <base href="/">
    <link rel="stylesheet" href="styles.css"><style>p{margin:0}</style><style>a{color:red}</style></head>
    <body><!-- A comment --><app-root></app-root><script src="main-es2015.js" type="module"></script></body></html>`,
  'dist/app/main-es2015.js': `document.querySelector('app-root').innerHTML =
    '<h1>At ' + location.pathname + '</h1><div id="toc"></div><scully-content></scully-content>';`,
  'dist/app/styles.css': 'h1{color:teal}',
  'dist/app/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"><circle r="9"/></svg>',
  'blog/first.md': [
    '---\ntitle: First post\npublish date: 2020-01-02\npublishedAt: 2020-01-02\nauthors: [Ann]\ncanonical: https://example.com/first\n---',
    '## A part\n\n![Dot](/dot.svg) [Next](second.md)\n\n```yaml\nkey: 1\n```\n',
  ].join('\n'),
};

const configWith = (head, renderers, isForPostOnly = false) => `
  import { RouteTypes, ScullyConfig, setPluginConfig } from 'routeproof';
  ${head}
  export const config: ScullyConfig = {
    projectRoot: './src',
    projectName: 'app',
    extraRoutes: ['/404'],
    defaultPostRenderers: [${isForPostOnly ? '' : renderers}],
    routes: { '/blog/:slug': { type: RouteTypes.contentFolder, slug: { folder: './blog' }${isForPostOnly ? `, postRenderers: [${renderers}]` : ''} } },
    viewports: [400],
    thirdParty: 'block',
  };`;

let packages, env;

beforeAll(async () => {
  const [, commands] = /## Published Scully plugins[^]*?```sh\n([^]*?)\n```/.exec(MANUAL);
  const asInManual = commands
    .replace(/\S*routeproof-[\d.]+\.tgz/, `@scullyio/scully@file:${tarball}`)
    .replace(/scully-plugin-\S+$/, PUBLISHED.map(({ name, version }) => `${name}@${version}`).join(' '))
    .replaceAll('\n', ' && ');
  const { home } = await installed(`npm install -D ${tarball} vitest@4 prismjs@1 ${PINNED} && ${asInManual}`);
  packages = path.join(home, 'node_modules');
  // For the plugin that starts a browser of its own.
  env = { PUPPETEER_EXECUTABLE_PATH: await findBrowser() };
}, 900_000);

function checkout(files) {
  const site = project(files, { base: BLOG, link: false });
  fs.symlinkSync(packages, path.join(site.home, 'node_modules'), 'junction');
  return site;
}

test('the manual lists the plugins that are run here', () => {
  const listed = [...MANUAL.matchAll(/^\| `(\S*scully-plugin-\S+)` +\| (\S+)/gm)];
  expect(listed.map(([, name, version]) => [name, version])).toEqual(
    PUBLISHED.map(({ name, version }) => [name, version]),
  );
});

test.for(PUBLISHED)(
  '$name',
  async ({ name, head = '', renderer = '', isForPostOnly, files, file = POST, has, lacks }) => {
    const site = checkout({
      ...files,
      'scully.app.config.ts': configWith(
        `const plugin = require('${name}'); ${head}`,
        renderer,
        isForPostOnly,
      ),
    });
    const { output } = await site.passes('routeproof build', { env });
    expect(output).toContain('Wrote 3 routes');
    const written = site.read(`dist/static/${file}`);
    expect(written, output).toMatch(has);
    if (lacks) expect(written).not.toMatch(lacks);
  },
);

test("under Vitest, a Scully config with plugins and one of Prism's languages does the main job", async () => {
  const head = `
    import '@scullyio/scully-plugin-puppeteer';
    import '@gammastream/scully-plugin-sitemap';
    import '@notiz/scully-plugin-lazy-images';
    import 'prismjs/components/prism-yaml';
    import { MinifyHtml } from 'scully-plugin-minify-html';
    setPluginConfig('md', { enableSyntaxHighlighting: true });`;
  const site = checkout({
    'vitest.config.mts': VITEST_CONFIG,
    'scully.app.config.ts': configWith(head, "'lazyImages', MinifyHtml"),
  });
  expect(await mainJob(site, 'vitest run', { 'dist/app/styles.css': 'h1{color:navy}' })).toContain(
    '#008080 → #000080',
  );
  expect(site.read(`dist/static/${POST}`)).toContain('<span class="token key atrule">key</span>');
  expect(site.read('dist/static/sitemap.xml')).toContain('/blog/first');
});

test('code that was written for Scully and Frontguard compiles', async () => {
  const site = checkout({
    'source.mts': fs.readFileSync(path.join(import.meta.dirname, 'scully-source.ts')),
  });
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc');
  const options =
    '--noEmit --strict --skipLibCheck --module nodenext --types node --noUncheckedIndexedAccess';
  await site.passes(['node', tsc, ...options.split(' '), 'source.mts']);
});
