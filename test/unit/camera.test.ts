import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { despiteCrashes } from '../../src/capture/browsers/crashes.js';
import { unlessStalled } from '../../src/capture/tabs/camera.js';

test('a picture that never comes is taken again, and the second one is waited for', async () => {
  const takes = [() => new Promise(() => undefined), () => sleep(50, 'png')];
  const camera = { screenshot: () => takes.shift()() };
  const take = (isRepeat) => unlessStalled(camera, 5, () => !isRepeat).screenshot({ width: 4, height: 3 }, 1);
  expect(await despiteCrashes(take)).toBe('png');
});
