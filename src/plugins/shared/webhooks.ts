import type { PluginContext } from '../../index.js';
import { request } from './request.js';

export interface WebhookMessage {
  title: string;
  lines: string[];
}

const SLACK = { header: 150, section: 3000, blocks: 50 };
const DISCORD_CONTENT = 2000;

function cut(text: string, length: number): string {
  // Not in the middle of an entity or of a surrogate pair.
  return text.length > length ? `${text.slice(0, length - 1).replace(/&\w*$|[\ud800-\udbff]$/, '')}…` : text;
}

/** Plain text blocks, in which a site's words can neither format nor mention. */
export function slackBody({ title, lines }: WebhookMessage): object {
  const escape = (text: string): string =>
    text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const room = SLACK.blocks - 2;
  const shown =
    lines.length > room + 1 ? [...lines.slice(0, room), `And ${lines.length - room} more.`] : lines;
  const block = (type: string, text: string, length: number): object => ({
    type,
    text: { type: 'plain_text', text: cut(escape(text), length) },
  });
  return {
    text: cut(escape(title), SLACK.section),
    blocks: [
      block('header', title, SLACK.header),
      ...shown.map((line) => block('section', line, SLACK.section)),
    ],
  };
}

export function discordBody({ title, lines }: WebhookMessage): object {
  const escape = (text: string): string =>
    text.replace(/https?:\/\/[^\s<>*`|[\]]+|[\\*_~`|[\]<>#]/g, (found) =>
      found.length > 1 ? `<${found}>` : `\\${found}`,
    );
  return {
    content: cut([title, ...lines].map(escape).join('\n'), DISCORD_CONTENT),
    allowed_mentions: { parse: [] },
  };
}

/** A webhook's URL is its password. */
export function hideWebhook(context: PluginContext, url: string): void {
  const { pathname, search } = new URL(url);
  context.addSecret(url);
  if (pathname.length + search.length > 16) context.addSecret(pathname + search);
}

export async function postJson(url: string, body: object): Promise<void> {
  // A redirect would turn the POST into a GET, which looks like a success.
  const response = await request(
    url,
    {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'manual',
    },
    15,
  );
  await response.arrayBuffer().catch(() => undefined);
  if (!response.ok) throw new Error(`status ${response.status}`);
}
