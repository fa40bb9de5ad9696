import type { MatchOptions, RenderRouteOptions } from 'routeproof/matchers';
import { routes, visit, type RouteproofMatchers, type VisitOptions } from 'routeproof/test';
import { expect, test } from 'vitest';

test('routes', () => {
  expect(routes.map(({ path }) => path)).toEqual(expect.arrayContaining(['/', '/about.html', '/user/7']));
  expect(routes.map(({ path }) => path)).not.toContain('/private/page');
});

test('toRenderRoute', async () => {
  const options: RenderRouteOptions = {
    status: 200,
    title: 'Test',
    text: /Pay now/,
    selector: '.buy',
    redirectsTo: '/about.html',
    allowErrors: true,
    viewport: 400,
    browser: 'chromium',
  };
  const assertion: RouteproofMatchers = expect('/moved.html');
  await assertion.toRenderRoute(options);
});

test('toMatchBaseline', async () => {
  const options: MatchOptions = {
    threshold: 0.01,
    ignore: [{ selector: '.buy' }],
    viewport: [320],
    status: 200,
    allowErrors: true,
    browser: 'chromium',
  };
  await expect('/about.html').toMatchBaseline('narrow', options);
});

test('visit gives a page with the pins and the login of the config', async () => {
  const options: VisitOptions = {
    viewport: 375,
    browser: 'chromium',
    status: 200,
    redirectsTo: '/about.html',
  };
  const page = await visit('/moved.html', options);
  const seen = await page.evaluate(() => [
    innerWidth,
    new Date().toLocaleString().slice(0, 14),
    document.cookie,
    localStorage.theme,
  ]);
  expect(seen).toEqual([375, '06/05/2024, 09', 'user=ada', 'plain']);
  await expect(page).toMatchBaseline({ threshold: 0 });
});
