import { afterEach, expect, test, vi } from 'vitest';
import { sandboxWarning, startInSandbox } from '../../src/capture/browsers/sandbox.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

let user;
const runAs = (id) => (user = vi.spyOn(process, 'getuid').mockReturnValue(id));
afterEach(() => user?.mockRestore());

const isLinux = process.platform === 'linux';

test.runIf(isLinux).for([
  ['is on where the system allows it', 1000, true, undefined, [true], undefined],
  ['is off where the system does not', 1000, false, undefined, [true, false], 'this system allows it none'],
  ['is not tried for root', 0, true, undefined, [false], 'none for root'],
  ['is off with no warning if the config says so', 1000, true, false, [false], undefined],
])('the sandbox %s', async ([, id, isAllowed, wanted, starts, reason]) => {
  runAs(id);
  const asked = [];
  const { withoutSandbox } = await startInSandbox(wanted, async (sandbox) => {
    asked.push(sandbox);
    if (sandbox && !isAllowed) throw new Error('No usable sandbox!');
  });
  expect([asked, withoutSandbox]).toEqual([starts, reason && expect.stringContaining(reason)]);
});

test('a config that asks for the sandbox gets no browser without one', async () => {
  const start = async (sandbox) => sandbox && Promise.reject(new Error('No usable sandbox!'));
  await expect(startInSandbox(true, start)).rejects.toThrow('No usable sandbox');
});

test('only a page from another host is warned of', () => {
  const hosts = [
    'localhost',
    'app.localhost',
    '127.0.0.2',
    '[::1]',
    'site.test',
    '127.site.test',
    'localhost.test',
  ];
  expect(hosts.filter((host) => sandboxWarning(`http://${host}/`, 'a reason'))).toEqual(hosts.slice(4));
});

test.runIf(isLinux)(
  'a run with no sandbox says so once, before it opens a page from another host',
  async () => {
    runAs(0);
    let beforeFirstPage;
    const html = () => {
      beforeFirstPage ??= takeOutput();
      return page('<h1>Far away</h1>');
    };
    const { port } = new URL((await serve({ '/a': html, '/b': html })).url);
    const launchOptions = { args: ['--host-resolver-rules=MAP site.test 127.0.0.1', '--no-proxy-server'] };
    const site = await openSite({
      routes: ['a', 'b'].map((name) => `http://site.test:${port}/${name}`),
      launchOptions,
    });
    expect((await site.run()).summary).toMatchObject({ newPages: 2, errors: 0 });
    expect(beforeFirstPage).toContain('Pages from site.test are opened in a Chromium with no sandbox');
    expect(takeOutput()).not.toContain('sandbox');
  },
);
