import { expect, test } from 'vitest';
import { serveFolder } from '../../src/site/serve-folder.js';
import { newPage } from '../support/browser.js';
import { example } from '../support/project.js';

test('the shop', async () => {
  const shop = example('shop');
  await shop.passes('vitest run');
  await shop.passes('vitest run', { env: { CI: 'true' } });
  expect(shop.results().summary).toMatchObject({ total: 11, passed: 11 });
});

test('the blog passes with no network, and its static output reads with JavaScript off', async () => {
  const blog = example('blog');
  await blog.passes('vite build');
  await blog.passes('vitest run');
  await blog.passes('vitest run', { env: { CI: 'true' } });
  expect(blog.results().summary).toMatchObject({ total: 12, passed: 12 });

  blog.remove('static');
  expect((await blog.passes('routeproof build')).output).toContain('Wrote 6 routes to static');
  const site = await serveFolder({ dir: `${blog.home}/static` });
  try {
    const page = await newPage({ javaScriptEnabled: false });
    for (const [link, text] of [
      ['The first frost', 'The kale is sweeter'],
      ['Turning compost', 'wrung-out sponge'],
      ['soil: clay', 'Patience, mostly.'],
    ]) {
      await page.goto(site.baseUrl);
      await page.getByRole('link', { name: link }).click();
      expect(await page.innerText('main')).toContain(text);
    }
  } finally {
    await site.close();
  }
});

test('the custom router, file handler and post-processor', async () => {
  const recipes = example('custom-plugins');
  await recipes.passes('vitest run');
  expect(recipes.read('static/recipe/iced-tea/index.html')).toMatch(
    /<li>Leave for 8 hours &amp; strain\.<\/li>[^]*<footer>2 steps/,
  );
  recipes.write({
    'recipes/iced-tea.steps': 'Iced tea\nPut leaves in cold water.\nLeave for 9 hours & strain.\n',
  });
  expect((await recipes.fails('vitest run')).output).toContain(
    '"Leave for 8 hours & strain." → "Leave for 9 hours & strain."',
  );
});
