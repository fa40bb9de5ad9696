import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { RouteproofError } from '../messages/errors.js';
import { Journal } from '../site/preload/journal.js';

/** The base has used, or may use, something of the site's. Then the two could agree though the site has changed. */
export class MixedSidesError extends RouteproofError {}

let folder: string | undefined;
let journals = 0;

/** An empty journal, which lasts as long as this process. */
export function newJournal(): Journal {
  if (!folder) {
    const made = (folder = mkdtempSync(path.join(tmpdir(), 'routeproof-')));
    process.once('exit', () => rmSync(made, { recursive: true, force: true }));
  }
  const file = path.join(folder, `journal-${++journals}`);
  writeFileSync(file, '');
  return new Journal(file);
}

/** Throws if a command of the base with this label has tried to use the working tree. */
export function requireOwnFiles(journal: Journal, label: string): void {
  const [file] = journal.read().touched;
  if (file)
    throw new MixedSidesError(
      `The base ${label} uses ${file} of the working tree, so the two sides cannot be kept apart.`,
      {
        remedy:
          'Have its code and scripts name that file by a relative path, or compare with a folder or a URL.',
      },
    );
}

/**
 * Throws if an install or a build has used another's server in place of one that it meant to start. Their ports are not
 * moved, since a browser that they start to pre-render pages would not follow.
 */
export function requireOwnServers(journal: Journal, label: string): void {
  const { taken, reached } = journal.read();
  const port = [...taken].find((one) => reached.has(one));
  if (port)
    throw new MixedSidesError(
      `The base ${label} could not start its server on port ${port}, and used the one that runs there, which may be the site's.`,
      {
        remedy: 'Have its build take a free port, or compare with a folder or a URL.',
      },
    );
}
