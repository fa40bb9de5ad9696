// Git Bash takes an argument that starts with a slash for a file, and hands a Windows program that file's path.
import { existsSync } from 'node:fs';

/** Marks the folder that is `/` to the shell. */
const RUNTIME = 'usr/bin/msys-2.0.dll';

/** A route, or a pattern for routes, as it was typed: `/about` for `C:/Program Files/Git/about`. */
export function asTyped(argument: string, env = process.env, exists = existsSync): string {
  const isRewriting = env.MSYSTEM && !env.MSYS_NO_PATHCONV && env.MSYS2_ARG_CONV_EXCL !== '*';
  const [, drive, rest = ''] = /^([a-z]):(\/.*)$/i.exec(argument) ?? [];
  if (!isRewriting || !drive) return argument;
  const root = [...argument.matchAll(/\//g)]
    .map(({ index }) => argument.slice(0, index))
    .find((folder) => exists(`${folder}/${RUNTIME}`));
  if (root) return argument.slice(root.length);
  // A first segment of one letter is taken for a drive: `/p/12` arrives as `P:/12`, and `/p` as `P:/`.
  return `/${drive.toLowerCase()}${rest === '/' ? '' : rest}`;
}

/** The same for `-t`, once a runner has compiled it. Any other pattern is given back itself. */
export function patternAsTyped(pattern: RegExp): RegExp {
  const given = pattern.source.replaceAll('\\/', '/');
  const typed = asTyped(given);
  return typed === given ? pattern : new RegExp(typed, pattern.flags);
}
