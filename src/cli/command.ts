import type { ParseArgsConfig } from 'node:util';
import { forTerminal } from '../messages/logger.js';

export interface Arguments {
  flags: Record<string, string | boolean | undefined>;
  positionals: string[];
}

/** Resolves to the exit code. */
export type Action = (args: Arguments) => Promise<number>;

export interface Command {
  summary: string;
  /** How its positional arguments are written, if it takes any. */
  takes?: string;
  /** A flag with a `value` takes one, which the help shows by that name. With `alone`, the value may be left out, and is then that. */
  flags: Record<string, { help: string; value?: string; alone?: string }>;
  /** Loaded on use, so that `--help` is quick. */
  load(): Promise<{ run: Action }>;
}

/** A mistake in how the command was called, which exits with 2. */
export class UsageError extends Error {}

export function optionsOf({ flags }: Command): ParseArgsConfig['options'] {
  const own = Object.entries(flags).map(
    ([name, { value }]) => [name, { type: value ? 'string' : 'boolean' }] as const,
  );
  return { ...Object.fromEntries(own), help: { type: 'boolean', short: 'h' } };
}

/** Writes out the values that may be left out, as `--ci=github` for `--ci`. `parseArgs` knows no such flags. */
export function withValues(args: string[], { flags }: Command): string[] {
  return args.map((arg, index) => {
    const alone = arg.startsWith('--') ? flags[arg.slice(2)]?.alone : undefined;
    const hasValue = args[index + 1]?.startsWith('-') === false;
    return alone && !hasValue ? `${arg}=${alone}` : arg;
  });
}

export function say(text: string): void {
  process.stdout.write(`${forTerminal(text)}\n`);
}
