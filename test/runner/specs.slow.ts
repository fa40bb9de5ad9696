import fs from 'node:fs';
import { expect, test } from 'vitest';
import { decodeScreenshot } from '../../src/baselines/format.js';
import { solidPng } from '../support/images.js';
import { configOf, project } from '../support/project.js';
import { page } from '../support/server.js';

const HEAD =
  "import fs from 'node:fs'; import { expect, test } from 'vitest'; import { routes, visit } from 'routeproof/test';";
const specsOnly = (files, extra = '') =>
  project({ 'routeproof.config.ts': configOf(`routeTests: false, ${extra}`), ...files });

test('toRenderRoute, and the pointer on a Page', async () => {
  const site = specsOnly({
    'site/throws.html': page('Text<script>throw new Error("Boom")</script>'),
    'site/lost.html': page('Text', '<link rel="stylesheet" href="/gone.css">'),
    'site/empty.html': '',
    'site/moved.html': page('Moved<script>location.replace("/about")</script>'),
    'render.test.ts': `${HEAD}
      test('passes', async () => {
        await expect('/about').toRenderRoute({ title: 'Test', text: /Pay n/, selector: 'button.buy' });
        await expect(routes[0]).toRenderRoute();
        await expect('/missing').toRenderRoute({ status: 404 });
        await expect('/moved').toRenderRoute({ redirectsTo: '/about' });
        await expect('/throws').toRenderRoute({ allowErrors: true });
        await expect('/missing').not.toRenderRoute();
        const page = await visit('/');
        await expect(page).toRenderRoute('/about', { text: 'About' });
        await expect(page).toRenderRoute({ text: 'Pay now' });
        await expect(page).not.toRenderRoute('/throws');
      });
      test.each([
        ['/missing', {}, 'status 404'], ['/throws', {}, 'Boom'], ['/lost', {}, 'stylesheet /gone.css'], ['/empty', {}, 'empty'], ['/moved', {}, 'ended at /about'],
        ['/', { text: 'home' }, 'does not show the text "home"'], ['/', { title: 'Other' }, 'title is "Test"'], ['/', { selector: 'nav' }, 'matches "nav"'],
        ['/', { txet: 'Home' }, 'Did you mean "text"'], [42, {}, 'got 42'],
      ])('%s %j', (path, options, message) => expect(expect(path).toRenderRoute(options)).rejects.toThrow(message));
      test('not', () => expect(expect('/').not.toRenderRoute()).rejects.toThrow('not to render'));`,
    'site/hover.html': page(
      '<button style="all:unset">Button</button><div style="height:3000px"></div>',
      '<style>button:hover{background:red!important}</style>',
    ),
    'site/toast.html': page(
      `<button onclick="this.after(toast.content.cloneNode(true))">Save</button><template id="toast"><div>Saved
        <div style="height:4px;background:green;animation:bar 5s linear" onanimationend="this.parentNode.remove()"></div></div></template>`,
      '<style>@keyframes bar{to{scale:0 1}}</style>',
    ),
    'toast.test.ts': `${HEAD} test('a toast that the spec waited for stays for its screenshot, and goes afterwards', async () => {
      const page = await visit('/toast');
      await expect(page).toMatchBaseline('no-toast');
      await page.getByRole('button').dispatchEvent('click');
      await expect(page).not.toMatchBaseline('no-toast');
      await page.getByText('Saved').waitFor({ state: 'detached' });
    });`,
    'hover.test.ts': `${HEAD} test('a hover that the spec asked for stays, one after a click does not, and the page is put back', async () => {
      const page = await visit('/hover');
      await expect(page).toMatchBaseline('plain');
      await page.locator('button').click();
      await expect(page).toMatchBaseline('plain');
      await page.locator('button').hover();
      await expect(page).not.toMatchBaseline('plain');
      await page.mouse.move(300, 300);
      await page.evaluate(() => scrollTo(0, 700));
      const html = await page.content();
      await expect(page).toMatchBaseline('plain');
      await expect(page).toMatchBaseline('masked', { ignore: [{ selector: 'button' }] });
      expect([await page.evaluate(() => scrollY), await page.content()]).toEqual([700, html]);
    });`,
  });
  expect((await site.passes('vitest run')).output).toMatch(/Tests +14 passed/);
});

test('toMatchBaseline takes a path, a Page, a Locator and bytes, and fails when they change', async () => {
  const form = (color) =>
    page(`<input><button onclick="setTimeout(() => document.querySelector('p').textContent = 'Hello ' + document.querySelector('input').value + Date(), 300)">Go</button><p style="color:${color}">?</p>
      <time></time><script>setInterval(() => document.querySelector('time').textContent = Date(), 1000)</script>`);
  const site = specsOnly({
    'site/form.html': form('red'),
    'image.png': solidPng([1, 2, 3]),
    'match.test.ts': `${HEAD}
      let kept;
      test('path', () => expect('/form').toMatchBaseline({ viewport: [300, 500] }));
      test('page', async () => {
        const page = (kept = await visit('/form', { viewport: 375 }));
        await expect.soft(page).toMatchBaseline();
        await expect(expect(page).toMatchBaseline()).rejects.toThrow('Give it a name');
        await page.locator('input').pressSequentially('you');
        await page.getByRole('button').click();
        await page.getByText('Hello you').waitFor();
        await page.waitForTimeout(Math.random() * 1500);
        await expect.soft(page.locator('time')).toMatchBaseline('clock');
      });
      test('closed after the test', () => expect(kept.isClosed()).toBe(true));
      test('locator', async () => expect((await visit('/form')).locator('p')).toMatchBaseline('greeting'));
      test('bytes', () => expect(fs.readFileSync('image.png')).toMatchBaseline('logo'));
      test('an error page', async () => expect(expect(await visit('/missing')).toMatchBaseline()).rejects.toThrow('status 404'));
      test('not, with no baseline', () => expect(expect('/about').not.toMatchBaseline()).rejects.toThrow('no baseline'));`,
  });
  await site.passes('vitest run');
  expect(site.baselines().map((file) => file.replace(/^\w+\/|-\w{10}/g, ''))).toEqual([
    'clock/375-chromium.png',
    'form/300-chromium.png',
    'form/500-chromium.png',
    'greeting/400-chromium.png',
    'logo/image.png',
    'match-test-ts-page/375-chromium.png',
  ]);
  await site.passes('vitest run', { env: { CI: 'true' } });
  expect(site.results().summary).toMatchObject({ passed: 6, regressions: 0, warnings: 0 });

  site.write({
    'site/form.html': form('blue'),
    'image.png': solidPng([9, 2, 3]),
    'not.test.ts': `${HEAD} test('differs', () => expect('/form').not.toMatchBaseline({ viewport: 300 }));`,
  });
  expect((await site.fails('vitest run')).output).toMatch(/Tests +4 failed \| 4 passed/);
  expect(site.results().summary).toMatchObject({ regressions: 5, passed: 1 });
});

test('an edit between two matches is seen, although the browser had the old file cached', async () => {
  const site = specsOnly(
    {
      'edit.test.ts': `${HEAD} test('edit', async () => {
      await expect('/about').toMatchBaseline();
      await expect('/about').toMatchBaseline();
      fs.writeFileSync('site/style.css', '.buy{background:red}');
      await expect('/about').not.toMatchBaseline();
    });`,
    },
    'cache: false',
  );
  expect((await site.passes('vitest run')).output).toMatch(/Tests +1 passed/);
});

test('retries, repeats and concurrent tests keep their baselines, and one written in this run passes no other screenshot', async () => {
  const site = specsOnly({
    'many.test.ts': `${HEAD}
      test.concurrent.for(['/', '/about'])('beside %s', async (path) => expect(await visit(path)).toMatchBaseline());
      test('repeated', { repeats: 2 }, async () => expect(await visit('/')).toMatchBaseline());
      test('first', () => expect('/').toMatchBaseline('shared'));
      test('second', { retry: 2 }, () => expect('/about').toMatchBaseline('shared'));`,
  });
  const { output } = await site.fails('vitest run -u');
  expect(output).toMatch(/Tests +1 failed \| 4 passed/);
  expect(output).toContain('Another test of this run has a different screenshot');
  expect(site.baselines()).toHaveLength(4);
});

test('the parts can be wired by hand, and a page that the spec opened itself can be matched', async () => {
  const site = project({
    'environment.js': "export { default } from 'routeproof/environment';",
    'setup.js':
      "import { expect } from 'vitest'; import { matchers } from 'routeproof/matchers'; expect.extend(matchers);",
    'vitest.config.ts':
      "export default { test: { environment: './environment.js', globalSetup: 'routeproof/global-setup', setupFiles: 'setup.js', testTimeout: 60000 } };",
    'hand.test.ts': `${HEAD} test('by hand', async () => {
      const page = await visit('/about');
      const own = await page.context().browser().newPage({ viewport: { width: 400, height: 720 } });
      await own.goto(page.url());
      await expect(page).toMatchBaseline('about');
      await expect(own).toMatchBaseline('about');
    });`,
  });
  await site.passes('vitest run');
  expect(site.results().summary).toMatchObject({ total: 1, newPages: 1 });
});

test('a spec can use jsdom, fake timers are refused for a Page, and a secret on the page reaches no output', async () => {
  const secretPage = (word) =>
    page(
      `<p>${word} ${'filler '.repeat(5)}very-secret-value</p><script>throw new Error('very-secret-value')</script>`,
    );
  const site = specsOnly(
    {
      'site/index.html': secretPage('Before'),
      'dom.test.ts': `// @vitest-${'environment'} jsdom
        ${HEAD} import { vi } from 'vitest';
        test('both', async () => {
          vi.useFakeTimers();
          await expect('/').toRenderRoute({ allowErrors: true });
          await expect(visit('/')).rejects.toThrow('timers are faked');
          vi.useRealTimers();
          await expect(await visit('/')).toMatchBaseline();
        });`,
    },
    "headers: { 'x-key': 'very-secret-value' }",
  );
  await site.passes('vitest run');
  site.write({ 'site/index.html': secretPage('After and so long that the text is cut') });
  const { output } = await site.fails('vitest run');
  expect(output).toContain('Uncaught error on the page: [secret]');
  const stored = JSON.stringify(
    decodeScreenshot(fs.readFileSync(`${site.home}/__baselines__/${site.baselines()[0]}`)).snapshot(),
  );
  expect(
    output + stored + site.read('.routeproof/results.json') + site.read('.routeproof/report/index.html'),
  ).not.toContain('very-');
});
