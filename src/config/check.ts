import { inspect } from 'node:util';
import { closest } from 'fastest-levenshtein';
import * as z from 'zod';
// Reached as `z.core`, it would bring all of zod into the bundle.
import { toDotPath } from 'zod/v4/core';
import { RouteproofError } from '../messages/errors.js';
import { shorten } from '../messages/wording.js';

/** Values under these keys are never quoted in a message. */
const SECRET_KEY = /headers|auth|env|token|pass|webhook|smtp|connect|url$/i;

export function nearest(word: string, choices: readonly string[]): string {
  const sameLetters = choices.find((choice) => choice.toLowerCase() === word.toLowerCase());
  return sameLetters ?? closest(word, choices);
}

/** An object that refuses unknown keys and names the nearest valid one. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const describe = (key: string): string =>
    `unknown key "${key}". Did you mean "${nearest(key, Object.keys(shape))}"?`;
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? issue.keys.map(describe).join(' ') : undefined),
  });
}

export function oneOf(...choices: [string, ...string[]]): z.ZodType {
  const all = choices.map((choice) => `"${choice}"`).join(', ');
  return z.enum(choices, {
    error: (issue) => `expected one of ${all}. Did you mean "${nearest(String(issue.input), choices)}"?`,
  });
}

/** A union that picks its member by the value's form, so that the message is about that member alone. */
export function byForm(pick: (value: unknown) => z.ZodType): z.ZodType {
  return z.unknown().superRefine((value, context) => {
    for (const issue of pick(value).safeParse(value, { reportInput: true }).error?.issues ?? []) {
      context.addIssue({ code: 'custom', message: issue.message, path: issue.path, input: issue.input });
    }
  });
}

/** Throws one error that lists everything wrong with `value`. */
export function check(schema: z.ZodType, value: unknown, subject: string): void {
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues;
  if (issues) throw new RouteproofError([`Invalid ${subject}:`, ...issues.map(describeIssue)].join('\n  - '));
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const key = toDotPath(issue.path);
  const message = issue.message.replace(/^(Invalid input|Too big|Too small): /, '');
  const quotable = issue.input !== undefined && typeof issue.input !== 'object' && !SECRET_KEY.test(key);
  return `${key && `${key}: `}${message}${quotable ? ` (got ${shorten(inspect(issue.input), 80)})` : ''}`;
}
