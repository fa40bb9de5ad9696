import byDefault, {
  matchers,
  toMatchBaseline,
  toRenderRoute,
  type RouteproofMatchers,
} from 'routeproof/matchers';
import { expect, test } from 'vitest';

expect.extend(matchers);

test('the matchers are wired by hand', async () => {
  expect(byDefault).toMatchObject({ toMatchBaseline, toRenderRoute });
  const assertion: RouteproofMatchers = expect('/about.html');
  await assertion.toMatchBaseline();
});
