import { stripVTControlCharacters } from 'node:util';
import { codeOf } from '../system/error-code.js';
import { fullDiskMessage } from '../system/full-disk.js';
import { printable } from './wording.js';

/**
 * An error whose message says what failed (the problem) and what to do (the remedy).
 * The error has no stack, which would only bury the message.
 */
export class RouteproofError extends Error {
  // Private, since Node and Vitest print an error's own properties below its message.
  readonly #problem: string;
  readonly #remedy?: string;

  constructor(problem: string, { remedy }: { remedy?: string } = {}) {
    super(remedy ? `${problem} ${remedy}` : problem);
    this.name = 'RouteproofError';
    this.stack = `${this.name}: ${this.message}`;
    this.#problem = problem;
    this.#remedy = remedy;
  }

  get problem(): string {
    return this.#problem;
  }

  get remedy(): string | undefined {
    return this.#remedy;
  }
}

/** The text of anything thrown, with the cause that `fetch` hides and without Playwright's call log. */
export function messageOf(thrown: unknown): string {
  const { message, cause } = Object(thrown) as { message?: unknown; cause?: unknown };
  const given = typeof message === 'string' ? message || (codeOf(thrown) ?? '') : String(thrown);
  const text = fullDiskMessage(thrown) ?? given;
  const own = printable(stripVTControlCharacters(text)).replace(/(?<!\s)\s*Call log:[^]*$/, '');
  return cause && own === 'fetch failed' ? messageOf(cause) : own;
}

/** Like `messageOf`, without the remedy. For a caller that has better advice, or none to give. */
export function problemOf(thrown: unknown): string {
  return messageOf(thrown instanceof RouteproofError ? thrown.problem : thrown);
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new RouteproofError(messageOf(thrown));
}
