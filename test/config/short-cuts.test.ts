import { expect, onTestFinished, test, vi } from 'vitest';
import { BaseSite } from '../../src/references/base/base-site.js';
import { folderWith } from '../support/folders.js';
import { openSite } from '../support/pipeline.js';

test('with ROUTEPROOF_CACHE=0 nothing is reused, and a base that serves the same files is captured', async () => {
  const attemptOnBase = vi.spyOn(BaseSite.prototype, 'attempt');
  onTestFinished(() => void vi.unstubAllEnvs());
  const home = folderWith({ 'old/index.html': '<p>Same</p>', 'site/index.html': '<p>Same</p>' });
  const config = { serve: { dir: 'site' }, against: { dir: 'old' }, routes: ['/'], cache: true };
  const run = async () => (await (await openSite(config, home)).run('none')).summary;

  expect(await run()).toMatchObject({ passed: 1 });
  expect(attemptOnBase).not.toHaveBeenCalled();

  vi.stubEnv('ROUTEPROOF_CACHE', '0');
  expect(await run()).toMatchObject({ passed: 1, reused: 0 });
  expect(attemptOnBase).toHaveBeenCalledTimes(1);
});
