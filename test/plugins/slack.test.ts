import { expect, test } from 'vitest';
import { slackBody } from '../../src/plugins/shared/webhooks.js';
import { configOf, project, RECOLOURED, TWO_PAGES } from '../support/project.js';
import { receiver } from '../support/receiver.js';
import { withStatus } from '../support/server.js';

test('through Vitest: one message after a run with regressions, with the grouped causes', async () => {
  const hooks = await receiver('/services/T000/B000/very-secret');
  const site = project({
    'routeproof.config.ts': configOf(
      'plugins: [slackPlugin(process.env.HOOK)]',
      "import { slackPlugin } from 'routeproof/plugins';",
    ),
    'site/copy.html': TWO_PAGES['site/about.html'],
  });
  const options = { env: { HOOK: hooks.urls[0] } };
  await site.passes('vitest run', options);
  site.write(RECOLOURED);
  await site.fails('vitest run', options);
  expect(hooks.messages.map(({ body }) => body.blocks.map(({ text }) => text.text))).toEqual([
    [
      'Routeproof: 2 of 3 screenshots are regressions',
      'button.buy "Pay now": background-color #4e73df → #3b82f6\nOn 2 routes: /about.html, /copy.html',
    ],
  ]);

  hooks.refusals.push(withStatus(404));
  const { output } = await site.fails('vitest run', options);
  expect(output).toContain('The Slack message was not delivered: status 404');
  expect(
    output + site.read('.routeproof/results.json') + site.read('.routeproof/report/index.html'),
  ).not.toContain('very-secret');
});

test("a message stays within Slack's limits", () => {
  const { blocks } = slackBody({ title: '&'.repeat(200), lines: Array(80).fill('<'.repeat(2000)) });
  expect([blocks.length, blocks[0].text.text.length <= 150, blocks[1].text.text.length <= 3000]).toEqual([
    50,
    true,
    true,
  ]);
  expect(blocks[1].text.text).toMatch(/^(&lt;)+…$/);
});
