// What an install weighs, and that nothing was lost to make it light.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT } from '../support/folders.js';
import { configOf } from '../support/project.js';
import { page } from '../support/server.js';
import { installed, tarball } from './installed.js';

const BROWSER = 'node_modules/routeproof/dist/browser';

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

test('the tarball installs under 120 MB, and its built-in libraries work with no other install', async () => {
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
  expect(megabytesIn(site)).toBeLessThan(120);

  await site.shell('npm install -D vitest@4');
  // With an empty PATH, the browser is unpacked with no `tar`, and none of the system's is found.
  const [XDG_CACHE_HOME, PATH] = [folderWith(), folderWith()];
  await site.passes('vitest run', { env: process.platform === 'linux' ? { XDG_CACHE_HOME, PATH } : {} });
  const html = site.read('static/blog/a/index.html');
  expect(html).toContain('<span class="hljs-keyword">const</span>');
  expect(html).toContain('data-probe="HTMLBodyElement,block,rgb(1, 2, 3),synchronous"');
  expect(html).toContain('<title>Mocked</title>');
  expect(site.read('static/blog/b/index.html')).toContain('<strong>bold</strong>');
});

test.runIf(process.platform === 'linux')(
  'from git, another system installs under 60 MB, and its lock file gives Linux the browser',
  async () => {
    const preload = path.join(
      folderWith({ 'mac.cjs': "require('node:os').type = () => 'Darwin';" }),
      'mac.cjs',
    );
    const site = await installed(`NODE_OPTIONS="--require ${preload}" npm install -D git+file://${ROOT}`);
    expect(megabytesIn(site)).toBeLessThan(60);
    await site.shell('npm ci');
    expect(fs.existsSync(path.join(site.home, BROWSER, 'chromium.br'))).toBe(true);
  },
);

test('a tarball that is packed for another system installs under 60 MB', async () => {
  // In a copy, since packing builds anew, and other tests install what is here.
  const folder = folderWith();
  execSync(`git clone --quiet "${ROOT}" .`, { cwd: folder });
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  execSync('npm pack --os=darwin', { cwd: folder, stdio: 'pipe' });
  const site = await installed(`npm install -D ${path.join(folder, path.basename(tarball))}`);
  expect(megabytesIn(site)).toBeLessThan(60);
});
