import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { monitorPlugin } from '../../src/plugins/index.js';
import { newPage } from '../support/browser.js';
import { project } from '../support/project.js';
import { receiver } from '../support/receiver.js';
import { page, serve, withStatus } from '../support/server.js';

const configWith = (options, rest = '') =>
  `import { monitorPlugin } from 'routeproof/plugins'; export default { viewports: [400], ${rest} plugins: [monitorPlugin(${JSON.stringify(options)})] };`;

async function mailbox() {
  const mails = [];
  const server = new SMTPServer({
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    onAuth: ({ username, password }, _, done) =>
      done(password === 'mail-password' ? null : new Error('No'), { user: username }),
    onData: (stream, _, done) =>
      text(stream).then((mail) => done(null, mails.push(mail.replace(/\r\n /g, ' ')) && 'Taken')),
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return { mails, smtp: `smtp://me:mail-password@127.0.0.1:${server.server.address().port}` };
}

test('alerts on change, outage and recovery, across restarts, and retries what was not delivered', async () => {
  const [live, hooks, { mails, smtp }] = await Promise.all([
    serve({ '/': page('Open') }),
    receiver('/hooks/plain-json-secret'),
    mailbox(),
  ]);
  const alerts = { webhook: hooks.urls[0], email: { to: 'ops@example.com', smtp } };
  const site = project({
    'routeproof.config.ts': configWith({ urls: [live.url], alerts, historyDir: 'history', maxHistory: 5 }),
  });
  const events = () => hooks.messages.map(({ body }) => body.event);
  let output = (await site.passes('vitest run')).output;
  await site.passes('routeproof monitor --once');

  live.handlers['/'] = page('Closed');
  await site.fails('vitest run');
  await site.fails('routeproof monitor --once');
  expect(hooks.messages).toMatchObject([
    { body: { event: 'changed', url: `${live.url}/`, detail: 'body: text "Open" → "Closed"' } },
  ]);

  live.server.close().closeAllConnections();
  hooks.refusals.push(withStatus(500));
  output += (await site.fails('routeproof monitor --once')).output;
  expect([events(), output.includes('tried again at the next check')]).toEqual([['changed'], true]);

  live.handlers['/'] = page('Open');
  await once(live.server.listen(live.port, '127.0.0.1'), 'listening');
  await site.passes('routeproof monitor --once');
  expect(events()).toEqual(['changed', 'down', 'recovered']);
  expect(mails.map((mail) => /^Subject: Routeproof: \S+ (\w+ \w+)/m.exec(mail)[1])).toEqual([
    'has changed',
    'is down',
    'has recovered',
  ]);

  const history = JSON.parse(site.read('history/history.json'));
  expect([history.version, Object.values(history.checks)[0].map(({ state }) => state)]).toEqual([
    1,
    ['ok', 'changed', 'changed', 'down', 'ok'],
  ]);
  expect(
    output +
      ['history/history.json', '.routeproof/results.json', '.routeproof/report/index.html']
        .map(site.read)
        .join(),
  ).not.toMatch(/json-secret|mail-password/);
  const report = await newPage();
  await report.goto(pathToFileURL(`${site.home}/.routeproof/report/index.html`).href);
  expect([
    await report.locator('.trend circle').count(),
    await report.locator('.trend rect').count(),
  ]).toEqual([4, 1]);
});

test("the command checks only the URLs at its interval, and speaks Slack's and Discord's formats", async () => {
  const [live, hooks] = await Promise.all([
    serve({ '/': page('Open') }),
    receiver('/services/T000/B000/secret', '/api/webhooks/1/secret'),
  ]);
  const site = project({
    'routeproof.config.ts': configWith(
      { urls: [live.url], interval: '300ms', alerts: { webhook: hooks.urls } },
      "serve: { dir: 'not-built' },",
    ),
  });
  const running = site.start('routeproof monitor');
  try {
    await running.sees(/1 passed/);
    hooks.refusals.push(withStatus(429, '{"retry_after":0.05}'));
    live.handlers['/'] = page('@everyone &lt;!channel> *now*');
    await vi.waitFor(() => expect(running.output.split('1 regression').length).toBeGreaterThan(2), {
      timeout: 60_000,
    });
  } finally {
    await running.interrupt();
  }
  const [slack, discord, ...more] = hooks.messages;
  expect([slack.body.blocks[1].text.text, more]).toEqual([expect.stringContaining('&lt;!channel&gt;'), []]);
  expect(discord).toMatchObject({
    url: expect.stringContaining('?wait=true'),
    body: { allowed_mentions: { parse: [] }, content: expect.stringContaining('\\*now\\*') },
  });
});

test('a history of a newer version is refused, and left as it is', async () => {
  const site = project({
    'routeproof.config.ts': configWith({ urls: ['/about'] }, "serve: { dir: 'site' },"),
    '.routeproof/monitor/history.json': '{"version":2}',
  });
  expect((await site.fails('routeproof monitor --once')).output).toContain('has format version 2');
  expect(site.read('.routeproof/monitor/history.json')).toBe('{"version":2}');
});

test('bad options are refused', () =>
  expect(() => monitorPlugin({ urls: ['example.com'], interval: 'often' })).toThrow(
    /expected minutes[^]*expected a path/,
  ));
