import { redact } from '../messages/secrets.js';
import type { State } from '../model/states.js';
import type { BrowserName } from '../model/viewport.js';
import { sha256 } from '../system/hash.js';

/** What a baseline is of. Its file name follows from this alone. */
export interface BaselineKey {
  kind: 'route' | 'name';
  subject: string;
  /** Both are missing for PNG bytes, which no browser of ours drew. */
  viewport?: string;
  browser?: BrowserName;
  state?: Pick<State, 'name' | 'kind'>;
}

/** At up to 4 bytes a letter, this stays far below the 255 bytes of a file name and leaves room in Windows' 260 for a path. */
const MAX_SLUG = 48;

/** The path of a baseline below its platform's folder. The slug is for people; the hash keeps names apart. */
export function baselineName({ kind, subject, viewport, browser, state }: BaselineKey): string {
  // Accents are dropped, since macOS and git disagree on how to spell them in a file name.
  const words = redact(subject)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .normalize('NFC')
    .match(/[\p{L}\p{N}]+/gu) ?? ['index'];
  const slug = [...words.join('-')].slice(0, MAX_SLUG).join('').replace(/-$/, '');
  const hash = sha256(JSON.stringify([kind, subject])).slice(0, 10);
  return `${slug}-${hash}/${viewport ? `${viewport}${state ? stateSlug(state.name) : ''}-${browser}` : 'image'}.png`;
}

function stateSlug(name: string): string {
  const words =
    redact(name)
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return `--${[words.join('-').slice(0, MAX_SLUG / 2), sha256(name).slice(0, 6)].join('.')}`;
}

/** The part of a baseline's name that does not depend on which secrets are known. */
export function withoutSlug(name: string): string {
  return name.replace(/^.*-(?=[\da-f]{10}\/)/, '');
}

/** Whether a path, with its platform's folder, is one that `baselineName` could have made. */
export function isBaselinePath(file: string): boolean {
  return /^[a-z\d]+\/[\p{L}\p{N}-]+-[\da-f]{10}\/(image|\d[a-z\d.-]*-(chromium|firefox|webkit))\.png$/u.test(
    file,
  );
}

/** A baseline's path without its platform's folder. */
export function idOf(file: string): string {
  return file.slice(file.indexOf('/') + 1);
}
