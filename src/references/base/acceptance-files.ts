// The changes that were accepted against a base. docs/against.md describes the format.
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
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
import { isSameChange } from './change-fingerprint.js';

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

export type AcceptanceTest = (name: string, fingerprint: string) => boolean;

interface Stored {
  version: number;
  accepted: string;
  changes: { pictures: Record<string, string> }[];
}

const schema = z.object({
  version: z.literal(VERSION),
  accepted: z.iso.datetime(),
  changes: z.array(z.object({ pictures: z.record(z.string(), z.string()) })),
});

const keyOf = (name: string): string => oneLine(redact(name));

/**
 * Makes the test of whether a change has been accepted. For each check, the newest file counts.
 * The files that `baseHome` has too are merged, and count no more.
 */
export async function readAcceptances(home: string, baseHome?: string): Promise<AcceptanceTest> {
  const folder = path.join(home, ACCEPTED_FOLDER);
  const names = await readdir(folder).catch((error: unknown) =>
    codeOf(error) === 'ENOENT' ? [] : Promise.reject(error as Error),
  );
  const files: Stored[] = [];
  for (const name of names.filter((one) => /^[^.].*\.ya?ml$/.test(one)))
    if (!baseHome || !existsSync(path.join(baseHome, ACCEPTED_FOLDER, name)))
      files.push(await read(path.join(folder, name)));
  const fingerprints = new Map(
    files
      .sort((a, b) => Date.parse(a.accepted) - Date.parse(b.accepted))
      .flatMap(({ changes }) => changes.flatMap(({ pictures }) => Object.entries(pictures))),
  );
  return (name, fingerprint) => isSameChange(fingerprints.get(keyOf(name)) ?? '', fingerprint);
}

async function read(file: string): Promise<Stored> {
  const { parse } = await import('yaml');
  let stored: Stored;
  try {
    stored = Object(parse(decodeText(await readFile(file), shownPath(file)))) as Stored;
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
  const stored = { version: VERSION, accepted, against: redact(against), changes: [...changes.values()] };
  const text = HEAD + stringify(stored, { lineWidth: 0 });
  const file = path.join(home, ACCEPTED_FOLDER, `${accepted.slice(0, 10)}-${sha256(text).slice(0, 10)}.yml`);
  await writeAtomically(file, text, { durable: true });
  return file;
}
