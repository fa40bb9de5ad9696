import type { Plugin, RunResult } from '../../index.js';
import { checkOptions, httpUrl } from '../shared/options.js';
import { hideWebhook, postJson, slackBody, type WebhookMessage } from '../shared/webhooks.js';

/** Sends one message after a run that has regressions. Without a URL, as on a laptop, it only says so. */
export function slackPlugin(webhookUrl: string | undefined): Plugin {
  checkOptions('slackPlugin', httpUrl.optional(), webhookUrl || undefined);
  return {
    name: 'slack',
    setup: (context) => webhookUrl && hideWebhook(context, webhookUrl),
    async afterRun(result, { logger }) {
      if (result.summary.regressions === 0) return;
      if (!webhookUrl) return logger.warn('slackPlugin has no webhook URL, so no message was sent.');
      await postJson(webhookUrl, slackBody(messageOf(result))).catch((error: Error) =>
        logger.error(`The Slack message was not delivered: ${error.message}.`),
      );
    },
  };
}

function messageOf({ summary, groups = [], diffs }: RunResult): WebhookMessage {
  const list = (routes: string[]): string =>
    routes.slice(0, 10).join(', ') + (routes.length > 10 ? ` and ${routes.length - 10} more` : '');
  const regressions = diffs.filter(({ status }) => status === 'regression');
  const failed = new Set(regressions.map(({ id }) => id));
  const causes = groups.filter(({ ids }) => ids.some((id) => failed.has(id)));
  const explained = new Set(causes.flatMap(({ ids }) => ids));
  const others = [
    ...new Set(
      regressions.filter(({ id = '' }) => !explained.has(id)).map(({ name, route }) => name ?? route.path),
    ),
  ];
  return {
    title: `Routeproof: ${summary.regressions} of ${summary.total} screenshots ${summary.regressions === 1 ? 'is a regression' : 'are regressions'}`,
    lines: [
      ...causes.map(
        ({ description, routes }) =>
          `${description}\nOn ${routes.length} ${routes.length === 1 ? 'route' : 'routes'}: ${list(routes)}`,
      ),
      ...(others.length > 0 ? [`Changed, cause unknown: ${list(others)}`] : []),
    ],
  };
}
