import { createHash } from 'node:crypto';
import type { PluginContext } from '../../index.js';
import { discordBody, hideWebhook, postJson, slackBody, type WebhookMessage } from '../shared/webhooks.js';
import type { Alert } from './history.js';

const SMTP_TIMEOUT_MS = 15_000;

/** The format is told from the URL, unless it is given. */
export type Webhook = string | { url: string; format?: 'slack' | 'discord' | 'json' };

export interface SmtpServer {
  host: string;
  port?: number;
  secure?: boolean;
  auth?: { user: string; pass: string };
}

/** The server is `smtp`, or the keys beside `to`, or else `SMTP_URL`. */
export interface Email extends Partial<SmtpServer> {
  to: string | string[];
  from?: string;
  /** Such as `smtps://user:password@host`. */
  smtp?: string | SmtpServer;
}

export interface Channel {
  /** Stands for the channel in the history, which holds no secrets. */
  id: string;
  name: string;
  send(alert: Alert): Promise<void>;
}

function messageOf({ event, url, time, diffPercentage, detail }: Alert): WebhookMessage {
  const what = {
    changed: `has changed (${diffPercentage.toFixed(2)}% of its pixels)`,
    down: 'is down',
    recovered: 'has recovered',
  }[event];
  return { title: `Routeproof: ${url} ${what}`, lines: [...(detail ? [detail] : []), `Checked at ${time}.`] };
}

function idOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

export function webhookChannel(webhook: Webhook, context: PluginContext): Channel {
  const { url: given, format: wanted } =
    typeof webhook === 'string' ? { url: webhook, format: undefined } : webhook;
  hideWebhook(context, given);
  const url = new URL(given);
  const place = url.hostname + url.pathname;
  const format =
    wanted ??
    (/slack|\/services\/T/.test(place)
      ? 'slack'
      : /discord|\/api\/webhooks\/\d/.test(place)
        ? 'discord'
        : 'json');
  // Without it, Discord drops a message that it refuses and says nothing.
  if (format === 'discord') url.searchParams.set('wait', 'true');
  const bodyOf = {
    slack: (alert: Alert) => slackBody(messageOf(alert)),
    discord: (alert: Alert) => discordBody(messageOf(alert)),
    json: (alert: Alert) => ({ ...alert, text: messageOf(alert).title }),
  }[format];
  return {
    id: idOf(given),
    name: `the ${format} webhook`,
    send: (alert) => postJson(url.href, bodyOf(alert)),
  };
}

export function emailChannel(email: Email | string | string[], context: PluginContext): Channel {
  const { to, from, smtp, ...flat }: Email =
    typeof email === 'string' || Array.isArray(email) ? { to: email } : email;
  const server = smtp ?? (flat.host ? flat : process.env.SMTP_URL);
  if (!server)
    throw new Error("alerts.email needs a mail server: smtp: 'smtps://user:password@host', or SMTP_URL.");
  const password =
    typeof server === 'string' ? decodeURIComponent(new URL(server).password) : server.auth?.pass;
  if (password) context.addSecret(password);
  const recipients = [to].flat();
  return {
    id: idOf(recipients.join()),
    name: 'email',
    async send(alert) {
      const { createTransport } = await import('nodemailer');
      const timeouts = {
        connectionTimeout: SMTP_TIMEOUT_MS,
        greetingTimeout: SMTP_TIMEOUT_MS,
        socketTimeout: SMTP_TIMEOUT_MS,
      };
      const { title, lines } = messageOf(alert);
      const transport = createTransport({
        ...timeouts,
        ...(typeof server === 'string' ? { url: server } : server),
      });
      await transport.sendMail({
        from: from ?? recipients[0],
        to: recipients,
        subject: title,
        text: [title, ...lines].join('\n\n'),
      });
    },
  };
}
