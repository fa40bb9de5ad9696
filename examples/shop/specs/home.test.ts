import { expect, test } from 'vitest';
import { routes } from 'routeproof/test';

test('the home page leads to the teas', async () => {
  await expect('/').toRenderRoute({ title: 'Steep', selector: 'a.buy[href="/teas/"]' });
});

test.each(routes)('$path has the footer', async (route) => {
  await expect(route).toRenderRoute({ text: 'An example shop' });
});
