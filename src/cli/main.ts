#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { closest } from 'fastest-levenshtein';
import { messageOf } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { codeOf } from '../system/error-code.js';
import { version } from '../system/own-package.js';
import { optionsOf, say, UsageError, withValues, type Arguments, type Command } from './command.js';
import { COMMANDS } from './commands.js';

const EXIT_CODES = 'Exit codes: 0 done, 1 failed or refused, 2 wrong usage.';

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

function overview(): string {
  const commands = table(Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary]));
  return `Usage: routeproof <command> [--help]\n\nThe tests themselves run with vitest or jest.\n\n${commands}\n\n${EXIT_CODES}`;
}

function help(name: string, { summary, takes, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, alone, help: text }]): [string, string] => [
    alone ? `--${flag} [${value}]` : `--${flag}${value ? ` <${value}>` : ''}`,
    text,
  ]);
  return `Usage: routeproof ${name}${takes ? ` ${takes}` : ''} [options]\n\n${summary}\n\n${table([...rows, ['--help', 'Show this']])}\n\n${EXIT_CODES}`;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (name === '--version' || name === '-v') return (say(version), 0);
  if (name === undefined || /^(--help|-h|help)$/.test(name)) return (say(overview()), name ? 0 : 2);
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command)
    throw new UsageError(
      `There is no command "${name}". Did you mean "${closest(name, Object.keys(COMMANDS))}"?`,
    );
  const { values, positionals } = parseArgs({
    args: withValues(args, command),
    options: optionsOf(command),
    allowPositionals: command.takes !== undefined,
  });
  const flags = values as Arguments['flags'];
  return flags.help ? (say(help(name, command)), 0) : (await command.load()).run({ flags, positionals });
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error) => codeOf(error) === 'EPIPE' || logger.error(messageOf(error)));
process.exitCode = await main(process.argv.slice(2)).catch((error: unknown) => {
  const isUsage = error instanceof UsageError || codeOf(error)?.startsWith('ERR_PARSE_ARGS');
  logger.error(
    `${messageOf(error).replace(/\. To specify a positional[^]*/, '.')}${isUsage ? ' See --help.' : ''}`,
  );
  logger.debug(error);
  return isUsage ? 2 : 1;
});
