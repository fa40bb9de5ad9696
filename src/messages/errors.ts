import { stripVTControlCharacters } from 'node:util';
import { codeOf } from '../system/error-code.js';
import { printable } from './wording.js';

/** A fault whose message says what failed and what to do. It has no stack, which would only bury that. */
export class RouteproofError extends Error {
  constructor(message: string) {
    super(message);
    this.name = 'RouteproofError';
    this.stack = `${this.name}: ${message}`;
  }
}

/** The text of anything thrown, with the cause that `fetch` hides and without Playwright's call log. */
export function messageOf(thrown: unknown): string {
  const { message, cause } = Object(thrown) as { message?: unknown; cause?: unknown };
  const text = typeof message === 'string' ? message || (codeOf(thrown) ?? '') : String(thrown);
  const own = printable(stripVTControlCharacters(text)).replace(/\s*Call log:[^]*$/, '');
  return cause && own === 'fetch failed' ? messageOf(cause) : own;
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new RouteproofError(messageOf(thrown));
}
