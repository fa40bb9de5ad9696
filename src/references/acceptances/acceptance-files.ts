// The changes that were accepted against a base. docs/against.md describes the format.
import type { BranchEdits } from '../../base/branch-edits.js';
import { createOutputFolder } from '../../config/output-folder.js';
import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { check } from '../../config/check.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { redact } from '../../messages/secrets.js';
import { oneLine } from '../../messages/wording.js';
import { codeOf } from '../../system/error-code.js';
import { shownPath, writeAtomically } from '../../system/files.js';
import { sha256 } from '../../system/hash.js';
import { decodeText } from '../../text/decode-text.js';

export const ACCEPTED_FOLDER = '__accepted__';
const VERSION = 1;
const HEAD =
  '# Visual changes that were seen and accepted. Once they are in the base, this file may be deleted.\n';

/** One check's change. */
export interface Acceptance {
  /** Such as `/about at 375px chromium`. */
  name: string;
  fingerprint: string;
  /** For the reader. */
  what: string[];
}

export interface StoredAcceptance {
  fingerprint: string;
  /** The path of the acceptance's file. */
  file: string;
  /** Against a ref: the version of the site that was seen. */
  edits?: BranchEdits;
}

interface Stored {
  version: number;
  accepted: string;
  edits?: BranchEdits;
  changes: { pictures: Record<string, string> }[];
}

/** A date and a time with `T` or a space between them, in UTC unless an offset follows. */
const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[Tt ] ?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:[Zz]|UTC|([+-]\d\d):?(\d\d)?)?)?$/;
const BLOB = '([\\da-f]{40}|[\\da-f]{64}|none)';

const schema = z.object({
  version: z.literal(VERSION),
  accepted: z
    .string()
    .refine((text) => !Number.isNaN(timeOf(text)), 'must be a time such as 2026-03-02T09:30:00Z'),
  edits: z.record(z.string(), z.string().regex(new RegExp(`^${BLOB} ${BLOB}( [\\da-f]+){0,2}$`))).optional(),
  changes: z.array(z.object({ pictures: z.record(z.string(), z.string()) })),
});

const keyOf = (name: string): string => oneLine(redact(name));

function timeOf(text: string): number {
  const [, day, time = '00:00', hours = '+00', minutes = '00'] = TIME.exec(text) ?? [];
  return day ? Date.parse(`${day}T${time}${hours}:${minutes}`) : NaN;
}

/**
 * Makes the function that finds a check's acceptance by its name. The newest file that names the check counts.
 * The files that `baseHome` has too are merged, and count no more.
 */
export async function readAcceptances(
  home: string,
  baseHome?: string,
): Promise<(name: string) => StoredAcceptance | undefined> {
  const files: (Stored & { file: string })[] = [];
  for (const name of (await namesIn(home)).filter((one) => /^[^.].*\.ya?ml$/.test(one))) {
    const file = path.join(home, ACCEPTED_FOLDER, name);
    if (!baseHome || !existsSync(path.join(baseHome, ACCEPTED_FOLDER, name)))
      files.push({ ...(await read(file)), file });
  }
  const byName = new Map<string, StoredAcceptance>();
  for (const { file, edits, changes } of files.sort((a, b) => timeOf(a.accepted) - timeOf(b.accepted))) {
    for (const [name, fingerprint] of changes.flatMap(({ pictures }) => Object.entries(pictures)))
      byName.set(name, { fingerprint, file, edits });
  }
  return (name) => byName.get(keyOf(name));
}

/** Removes the temporary files that a killed run has left. No other run may be writing. */
export async function sweepAcceptances(home: string): Promise<void> {
  for (const name of (await namesIn(home)).filter((one) => /\.yml\.[\da-f]{8}\.tmp$/.test(one)))
    await rm(path.join(home, ACCEPTED_FOLDER, name), { force: true });
}

async function namesIn(home: string): Promise<string[]> {
  try {
    return await readdir(path.join(home, ACCEPTED_FOLDER));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

async function read(file: string): Promise<Stored> {
  const { parse } = await import('yaml');
  let stored: Stored;
  try {
    // The library's search for repeated keys takes quadratic time. Of two lines for one check, the last counts.
    const options = { uniqueKeys: false, logLevel: 'error' } as const;
    stored = Object(parse(decodeText(await readFile(file), shownPath(file)), options)) as Stored;
    if (!(stored.version > VERSION)) check(schema, stored, 'content');
  } catch (error) {
    throw new RouteproofError(
      `${shownPath(file)} cannot be read. Restore it, or delete it and accept its changes again. ${messageOf(error)}`,
    );
  }
  if (stored.version === VERSION) return stored;
  throw new RouteproofError(
    `${shownPath(file)} has format version ${stored.version}, and this Routeproof reads up to ${VERSION}. Upgrade Routeproof.`,
  );
}

/** Writes a new file, and gives its path. No file is ever changed, so two branches cannot conflict. */
export async function writeAcceptances(
  home: string,
  against: string,
  acceptances: Acceptance[],
  edits?: BranchEdits,
): Promise<string> {
  const changes = new Map<string, { what: string[]; pictures: Record<string, string> }>();
  for (const { name, fingerprint, what } of acceptances.toSorted((a, b) =>
    a.name.localeCompare(b.name, 'en', { numeric: true }),
  )) {
    const change = changes.get(what.join()) ?? { what: what.map(keyOf), pictures: {} };
    changes.set(what.join(), change);
    change.pictures[keyOf(name)] = fingerprint;
  }
  const { stringify } = await import('yaml');
  const accepted = new Date().toISOString();
  const stored = {
    version: VERSION,
    accepted,
    against: redact(against),
    changes: [...changes.values()],
    edits,
  };
  const text = HEAD + stringify(stored, { lineWidth: 0 });
  const file = path.join(home, ACCEPTED_FOLDER, `${accepted.slice(0, 10)}-${sha256(text).slice(0, 10)}.yml`);
  // Written in the output folder first, so that a kill leaves nothing among the acceptances.
  await writeAtomically(file, text, { durable: true, via: createOutputFolder(home) });
  return file;
}
