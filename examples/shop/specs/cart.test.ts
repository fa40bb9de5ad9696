import { expect, test } from 'vitest';
import { visit } from 'routeproof/test';

test('checkout', async () => {
  await expect('/cart').toRenderRoute({ text: 'Your cart' });
  const page = await visit('/cart', { viewport: 375 });
  await page.getByRole('button', { name: 'Pay' }).click();
  await expect(page).toMatchBaseline('cart-paid');
});
