import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { manifestOf } from '../../config/project.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { writeFileSync } from '../../system/full-disk.js';

/** The last is for a project in which the first is taken, as by the tool that it moves from. */
const NAMES = ['test:visual', 'test:routeproof'];

/** Gives the script that runs a command, and adds one if there is none. Nothing else in package.json changes. */
export function ensureScript(home: string, command: string): { name: string; isNew: boolean } | undefined {
  const file = path.join(home, 'package.json');
  if (!existsSync(file)) return undefined;
  const { scripts = {} } = manifestOf(home);
  const known = NAMES.find((name) => scripts[name]?.startsWith(command));
  if (known) return { name: known, isNew: false };
  const name = NAMES.find((one) => !scripts[one]);
  if (!name) return undefined;

  const text = readFileSync(file, 'utf8');
  let manifest: object;
  try {
    manifest = JSON.parse(text.trim()) as object;
  } catch (error) {
    throw new RouteproofError(`package.json is not valid JSON (${messageOf(error)}).`, {
      remedy: 'Mend it, and run this again.',
    });
  }
  const json = JSON.stringify(
    { ...manifest, scripts: { ...scripts, [name]: command } },
    null,
    /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2,
  ).replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n');
  writeFileSync(
    file,
    text.replace(/\{[^]*\}/, () => json),
  );
  return { name, isNew: true };
}
