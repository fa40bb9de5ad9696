import { describe, expect, test } from 'vitest';
import { launchOptionsFor } from '../../src/capture/browsers/launch-options.js';
import { paintsWithoutResize } from '../../src/capture/browsers/paint-check.js';
import { isFirefox, openSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';
import { shared } from '../support/shared.js';

const tallPage = (colour) => page(`Top<p style="margin-top:2000px;height:50px;background:${colour}">Bottom`);

describe.skipIf(isFirefox)('painting below the first screen', () => {
  test('with our flag, it needs no resize', async () =>
    expect(await paintsWithoutResize(await shared.browsers.get('chromium'), true)).toBe(true));

  test('without our flag, a change down there is still seen', async () => {
    const { args } = await launchOptionsFor('chromium');
    const launchOptions = { ignoreDefaultArgs: args.filter((arg) => arg.includes('mainFrameClipsContent')) };
    const server = await serve({ '/': tallPage('red') });
    const site = await openSite({ baseUrl: server.url, routes: ['/'], launchOptions });
    expect((await site.check('/')).status).toBe('new');
    server.handlers['/'] = tallPage('blue');
    const { status, diffPercentage } = await site.check('/');
    expect(status).toBe('regression');
    expect(diffPercentage).toBeGreaterThan(1);

    const browser = await (await site.session.openCapture()).browsers.get('chromium');
    expect(await paintsWithoutResize(browser, true)).toBe(false);
  });

  test('a browser that cannot is refused', async () => {
    // This wins over `captureBeyondViewport` too.
    const launchOptions = { args: ['--blink-settings=mainFrameClipsContent=true'] };
    const server = await serve({ '/': tallPage('red') });
    const site = await openSite({ baseUrl: server.url, routes: ['/'], launchOptions });
    expect(await site.check('/')).toMatchObject({
      status: 'error',
      error: expect.stringMatching(/paints nothing below the first screen.*routeproof install/),
    });
  });
});
