// In a .cts file, these imports compile to `require`.
import { expect, test } from '@jest/globals';
import { defineConfig, routeSplit, type Config } from 'routeproof';
import { matchers } from 'routeproof/matchers';
import { slackPlugin } from 'routeproof/plugins';
import { routes, visit } from 'routeproof/test';
import { httpGetJson } from 'routeproof/utils/httpGetJson';
import { green } from 'routeproof/utils/log';

expect.extend(matchers);

test('the package can be required', async () => {
  const config: Config = defineConfig({ plugins: [slackPlugin(undefined)] });
  expect(config.plugins).toMatchObject([{ name: 'slack' }]);
  expect(green(routeSplit('/user/:id').createPath(7))).toContain('/user/7');
  expect(await httpGetJson(`${process.env.STAND_IN}/users`)).toEqual([{ id: 7 }]);
  expect(routes.map(({ path }) => path)).toContain('/about.html');
  const page = await visit('/about.html');
  await expect(page.locator('h1')).toMatchBaseline('heading');
});
