import * as z from 'zod';
import { httpUrl, optionsOf, share } from '../shared/options.js';
import type { Email, Webhook } from './channels.js';

export interface MonitorOptions {
  /** Full URLs, or paths on the config's site. */
  urls: string[];
  /** Minutes between the checks of `routeproof monitor` (5), or a time such as `'30s'`, `'10m'` or `'1h'`. */
  interval?: number | string;
  /** The share of pixels, 0 to 1, that may change without an alert (the config's `threshold`). */
  alertThreshold?: number;
  alerts?: { webhook?: Webhook | Webhook[]; email?: Email | string | string[] };
  /** `.routeproof/monitor` by default. */
  historyDir?: string;
  /** How many checks are kept for each URL (500). */
  maxHistory?: number;
}

const oneOrMany = (item: z.ZodType): z.ZodType => z.union([item, z.array(item)]);
const server = {
  host: z.string(),
  port: z.int().optional(),
  secure: z.boolean().optional(),
  auth: z.looseObject({}).optional(),
};
/** Past 24 days, a timer fires at once. */
const MAX_MINUTES = 7 * 24 * 60;

export function millisecondsOf(interval: number | string): number {
  if (typeof interval === 'number') return interval * 60_000;
  const [, amount, unit = ''] = /^([\d.]+) ?(ms|s|m|h|d)$/.exec(interval) ?? [];
  return Number(amount) * ({ ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }[unit] ?? NaN);
}

export const schema = optionsOf({
  urls: z
    .array(
      z
        .string()
        .regex(
          /^(https?:\/\/[^@/]+(\/|$)|\/)/,
          'expected a path, or an http or https URL with no password in it',
        ),
    )
    .min(1),
  interval: z
    .union([z.number(), z.string()])
    .refine(
      (interval) => millisecondsOf(interval) > 0 && millisecondsOf(interval) <= MAX_MINUTES * 60_000,
      'expected minutes, or a time such as "30s", of up to a week',
    )
    .optional(),
  alertThreshold: share.optional(),
  alerts: optionsOf({
    webhook: oneOrMany(
      z.union([
        httpUrl,
        optionsOf({ url: httpUrl, format: z.enum(['slack', 'discord', 'json']).optional() }),
      ]),
    ).optional(),
    email: z
      .union([
        oneOrMany(z.string()),
        optionsOf({
          ...server,
          host: z.string().optional(),
          to: z.union([z.string(), z.array(z.string()).min(1)]),
          from: z.string().optional(),
          smtp: z.union([z.url(), z.looseObject(server)]).optional(),
        }),
      ])
      .optional(),
  }).optional(),
  historyDir: z.string().optional(),
  maxHistory: z.int().min(1).optional(),
});
