import { execFile } from 'node:child_process';
import { RouteproofError } from '../messages/errors.js';
import { withoutGitPlace } from '../site/command-env.js';
import { codeOf } from '../system/error-code.js';

const LIMIT_MS = 10 * 60_000;

/** Runs git in a folder and gives its output. It never asks for a password, nor refreshes the user's index. */
export async function git(cwd: string, args: string[], extra?: NodeJS.ProcessEnv): Promise<string> {
  return String(await gitBytes(cwd, args, extra)).replace(/\r?\n$/, '');
}

/** Like `git`, with the output as it is. */
export function gitBytes(cwd: string, args: string[], extra?: NodeJS.ProcessEnv): Promise<Buffer> {
  const env = {
    ...withoutGitPlace(process.env),
    GIT_TERMINAL_PROMPT: '0',
    GIT_OPTIONAL_LOCKS: '0',
    ...extra,
  };
  return new Promise((resolve, reject) => {
    execFile(
      'git',
      args,
      { cwd, env, timeout: LIMIT_MS, maxBuffer: 2 ** 28, encoding: 'buffer' },
      (error, output, errors) => {
        if (!error) return resolve(output);
        // A remote's address may hold a token.
        const said = String(errors)
          .trim()
          .replace(/\/\/[^/\s]+@/g, '//');
        reject(
          new RouteproofError(
            codeOf(error) === 'ENOENT' ? 'git is not installed' : said || 'git failed or ran out of time',
          ),
        );
      },
    );
  });
}

/** For a question to which git answers no by failing. */
export function askGit(cwd: string, args: string[]): Promise<string | undefined> {
  return git(cwd, args).catch(() => undefined);
}

export function commitOf(cwd: string, ref: string): Promise<string | undefined> {
  return askGit(cwd, ['rev-parse', '--quiet', '--verify', '--end-of-options', `${ref}^{commit}`]);
}
