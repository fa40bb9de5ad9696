// What an install weighs, and that nothing was lost to make it light.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/folders.js';
import { configOf } from '../support/project.js';
import { page } from '../support/server.js';
import { installed, tarball } from './installed.js';

/** The bytes of all files, which no file system rounds. */
function megabytesIn({ home }) {
  const entries = fs.readdirSync(path.join(home, 'node_modules'), { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  const bytes = files.reduce(
    (sum, { parentPath, name }) => sum + fs.statSync(path.join(parentPath, name)).size,
    0,
  );
  const { packages } = JSON.parse(
    fs.readFileSync(path.join(home, 'node_modules/.package-lock.json'), 'utf8'),
  );
  console.log(`${(bytes / 1e6).toFixed(1)} MB in ${Object.keys(packages).length} packages`);
  return bytes / 1e6;
}

test('the tarball is under 10 MB and installs under 60, and its built-in libraries work with no other install', async () => {
  const head = `
    import { http } from 'msw';
    import { registerPlugin, setPluginConfig } from 'routeproof';
    import { perfBudgetsPlugin } from 'routeproof/plugins';
    setPluginConfig('md', { enableSyntaxHighlighting: true });
    registerPlugin('postProcessByDom', 'probe', (dom) => {
      const { document, getComputedStyle, XMLHttpRequest } = dom.window;
      const request = new XMLHttpRequest();
      request.open('GET', 'data:,synchronous', false);
      request.send();
      const body = document.querySelector('html > :is(body):has(h1)');
      body.style.color = 'rgb(1 2 3)';
      body.dataset.probe = [body.constructor.name, getComputedStyle(body).display, body.style.color, request.responseText].join();
      return dom;
    });`;
  const keys = `
    routes: { '/blog/:slug': { type: 'contentFolder', slug: { folder: './blog' } } },
    serve: { dir: 'site', spa: true }, defaultPostRenderers: ['probe'], outDir: 'static', plugins: [perfBudgetsPlugin({ budgets: { cls: 1 } })],
    mocks: [http.get('/mocked.js', () => new Response('document.title = "Mocked"'))]`;
  const site = await installed(`npm install -D ${tarball}`, {
    'routeproof.config.ts': configOf(keys, head),
    'site/index.html': page(
      '<h1>Blog</h1><scully-content></scully-content><script src="/mocked.js"></script>',
    ),
    'blog/a.md': '---\ntitle: A\n---\n```js\nconst a = 1;\n```',
    'blog/b.adoc': '+++\ntitle = "B"\n+++\nSome *bold* text',
  });
  expect(fs.statSync(tarball).size).toBeLessThan(10e6);
  expect(megabytesIn(site)).toBeLessThan(60);

  await site.shell('npm install -D vitest@4');
  await site.passes('vitest run');
  const html = site.read('static/blog/a/index.html');
  expect(html).toContain('<span class="hljs-keyword">const</span>');
  expect(html).toContain('data-probe="HTMLBodyElement,block,rgb(1, 2, 3),synchronous"');
  expect(html).toContain('<title>Mocked</title>');
  expect(site.read('static/blog/b/index.html')).toContain('<strong>bold</strong>');
});

test('from git, it installs under 60 MB', async () => {
  expect(megabytesIn(await installed(`npm install -D git+file://${ROOT}`))).toBeLessThan(60);
});
