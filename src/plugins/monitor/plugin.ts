import path from 'node:path';
import type { Plugin, PluginContext, Route } from '../../index.js';
import { checkOptions } from '../shared/options.js';
import { pageKey } from '../shared/pages.js';
import { emailChannel, webhookChannel, type Channel } from './channels.js';
import { addCheck, checkOf, loadHistory, saveHistory, trendOf, type Alert, type History } from './history.js';
import { millisecondsOf, schema, type MonitorOptions } from './options.js';

export type { MonitorOptions };

/** A channel that stays broken keeps only its newest alerts. */
const MAX_OUTBOX = 100;

/** Makes live URLs routes, keeps their history, and alerts when one changes, goes down or recovers. */
export function monitorPlugin(options: MonitorOptions): Plugin {
  checkOptions('monitorPlugin', schema, options);
  const {
    urls,
    interval = 5,
    alertThreshold,
    alerts = {},
    historyDir = '.routeproof/monitor',
    maxHistory = 500,
  } = options;
  let context: PluginContext;
  let channels: Channel[] = [];
  const pageOf = (route: string | Route): string => pageKey(context.urlOf(route));
  const isMonitored = (route: Route): boolean => urls.some((url) => pageOf(url) === pageOf(route));

  return {
    name: 'monitor',
    repeatEvery: millisecondsOf(interval),
    setup(given) {
      context = given;
      channels = [
        ...[alerts.webhook ?? []].flat().map((webhook) => webhookChannel(webhook, context)),
        ...(alerts.email ? [emailChannel(alerts.email, context)] : []),
      ];
    },
    async beforeDiscover(config) {
      const extraRoutes = [...[(await config.extraRoutes) ?? []].flat(), ...urls];
      if (context.command !== 'monitor' && config.baseUrl) return { ...config, extraRoutes };
      // Only the URLs are checked. A listed route is kept for its options, such as masks.
      const needsSite = urls.some((url) => url.startsWith('/')) || !(config.serve ?? config.webServer);
      const site = needsSite ? {} : { serve: undefined, webServer: undefined, baseUrl: undefined };
      const listed = Array.isArray(config.routes) ? config.routes : [];
      const routes = listed.filter((route) =>
        isMonitored(typeof route === 'string' ? { path: route } : route),
      );
      return {
        ...config,
        ...site,
        routes,
        extraRoutes: urls,
        discover: undefined,
        outDir: undefined,
        routeTests: true,
      };
    },
    afterDiscover: (routes) =>
      routes.map((route) =>
        isMonitored(route) ? { ...route, threshold: route.threshold ?? alertThreshold } : route,
      ),
    async afterRun({ diffs }) {
      const file = path.resolve(context.config.homeFolder, historyDir, 'history.json');
      const history = await loadHistory(file);
      for (const url of new Set(urls.map(context.urlOf))) {
        // With no baseline to compare with, as in CI, nothing is known of the page.
        const own = diffs.filter(
          ({ name, route, status, error }) =>
            name === undefined && pageOf(route) === pageOf(url) && !(status === 'new' && error),
        );
        const alert = own.length > 0 ? addCheck(history, url, checkOf(own), maxHistory) : undefined;
        if (alert) enqueue(history, channels, alert);
        context.addTrend(trendOf(url, history.checks[url] ?? []));
      }
      // Saved before sending, so that no alert is lost if the process ends meanwhile.
      await saveHistory(file, history);
      for (const channel of channels)
        await deliver(history, channel, context, () => saveHistory(file, history));
    },
  };
}

function enqueue({ outbox }: History, channels: Channel[], alert: Alert): void {
  for (const { id } of channels) outbox[id] = [...(outbox[id] ?? []), alert].slice(-MAX_OUTBOX);
}

/** In order, and no further than the first that fails. */
async function deliver(
  { outbox }: History,
  { id, name, send }: Channel,
  { logger }: PluginContext,
  save: () => Promise<void>,
): Promise<void> {
  const queue = outbox[id] ?? [];
  for (let [alert] = queue; alert; [alert] = queue) {
    try {
      await send(alert);
    } catch (error) {
      return logger.error(
        `The alert for ${alert.url} was not delivered by ${name} (${(error as Error).message}). It is tried again at the next check.`,
      );
    }
    queue.shift();
    await save();
  }
}
