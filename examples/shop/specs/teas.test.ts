import { expect, test } from 'vitest';
import { visit } from 'routeproof/test';

test('a tea card', async () => {
  const page = await visit('/teas/');
  await expect(page.locator('.card').first()).toMatchBaseline();
});
