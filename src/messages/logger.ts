import { format } from 'node:util';
import colors from 'picocolors';
import { redact } from './secrets.js';

export interface Logger {
  /** Shown only when `DEBUG` holds `routeproof`. */
  debug(...parts: unknown[]): void;
  info(...parts: unknown[]): void;
  warn(...parts: unknown[]): void;
  error(...parts: unknown[]): void;
}

/** Everything goes to stderr, so that a JSON reporter has stdout to itself. */
export function print(text: string): void {
  process.stderr.write(`${redact(text)}\n`);
}

export const logger: Logger = {
  debug(...parts) {
    if (process.env.DEBUG?.includes('routeproof')) print(colors.dim(`routeproof ${format(...parts)}`));
  },
  info: (...parts) => print(`${colors.cyan('routeproof')} ${format(...parts)}`),
  warn: (...parts) => print(`${colors.yellow('routeproof warning:')} ${format(...parts)}`),
  error: (...parts) => print(`${colors.red('routeproof error:')} ${format(...parts)}`),
};
