import { format } from 'node:util';
import colors from 'picocolors';
import { redact } from './secrets.js';
import { printable } from './wording.js';

export interface Logger {
  /** Shown only when `DEBUG` holds `routeproof`. */
  debug(...parts: unknown[]): void;
  info(...parts: unknown[]): void;
  warn(...parts: unknown[]): void;
  error(...parts: unknown[]): void;
}

// eslint-disable-next-line no-control-regex -- these are what is looked for
const COLOUR_OR_OTHER_SIGN = /(\x1b\[(?:[12]|22|3\d)m)|[^ -~]/gu;

/** Without secrets, and without any control sequence but the colours of our own text. */
export function forTerminal(text: string): string {
  return redact(text).replace(COLOUR_OR_OTHER_SIGN, (sign, colour?: string) => colour ?? printable(sign));
}

/** Everything goes to stderr, so that a JSON reporter has stdout to itself. */
export function print(text: string): void {
  process.stderr.write(`${forTerminal(text)}\n`);
}

export const logger: Logger = {
  debug(...parts) {
    if (process.env.DEBUG?.includes('routeproof')) print(colors.dim(`routeproof ${format(...parts)}`));
  },
  info: (...parts) => print(`${colors.cyan('routeproof')} ${format(...parts)}`),
  warn: (...parts) => print(`${colors.yellow('routeproof warning:')} ${format(...parts)}`),
  error: (...parts) => print(`${colors.red('routeproof error:')} ${format(...parts)}`),
};
