import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { launchOptionsFor } from '../../src/capture/browsers/launch-options.js';
import { defaultArgsOf } from '../../src/capture/browsers/playwright-args.js';

const { chromium } = createRequire(import.meta.url)('playwright');
const lastOf = (args, flag) => args.findLast((arg) => arg.startsWith(`${flag}=`));
const listIn = (args, flag) =>
  lastOf(args, flag)
    .slice(flag.length + 1)
    .split(',');

test("a list flag has Playwright's items, ours and the user's", async () => {
  const defaults = await defaultArgsOf(chromium);
  const { args } = await launchOptionsFor('chromium', {
    args: ['--disable-features=A,B', '--enable-features=C'],
  });
  expect(listIn(args, '--disable-features')).toEqual(
    expect.arrayContaining([...listIn(defaults, '--disable-features'), 'RenderDocument', 'A', 'B']),
  );
  expect(listIn(args, '--enable-features')).toEqual([...listIn(defaults, '--enable-features'), 'C']);
});

test("a list of Playwright's that the user ignores stays out", async () => {
  const list = lastOf(await defaultArgsOf(chromium), '--enable-features');
  for (const ignoreDefaultArgs of [true, [list]]) {
    const { args } = await launchOptionsFor('chromium', { ignoreDefaultArgs, args: ['--enable-features=C'] });
    expect(listIn(args, '--enable-features')).toEqual(['C']);
  }
});

test('a Playwright that cannot be asked stops nothing', async () =>
  expect(await defaultArgsOf({})).toEqual([]));
