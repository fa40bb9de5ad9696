import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { despiteCrashes } from '../../src/capture/browsers/crashes.js';
import { startFirstBrowser } from '../../src/capture/browsers/find-browser.js';
import { unlessStalled } from '../../src/capture/tabs/camera.js';

test('a screenshot that never comes is taken again, and the second one is waited for', async () => {
  const takes = [() => new Promise(() => undefined), () => sleep(50, 'png')];
  const camera = { screenshot: () => takes.shift()() };
  const take = (isRepeat) => unlessStalled(camera, 5, () => !isRepeat).screenshot({ width: 4, height: 3 }, 1);
  expect(await despiteCrashes(take)).toBe('png');
});

test('a browser that crashes as it starts is started once more', async () => {
  const config = {
    browsers: ['chromium'],
    launchOptions: { executablePath: '/own', chromiumSandbox: false },
  };
  const crashing = (times) => async () => {
    if (times-- > 0) throw new Error('browserType.launch: Target page, context or browser has been closed');
    return 'browser';
  };
  expect(await startFirstBrowser('chromium', config, crashing(1))).toMatchObject({ started: 'browser' });
  await expect(startFirstBrowser('chromium', config, crashing(2))).rejects.toThrow('Could not start');
});
