import { processWide } from '../system/process-wide.js';

/** Shorter values, such as a header of `1` or `en-GB`, are no secrets and would blank out ordinary words. */
const MIN_SECRET_LENGTH = 8;

/** These are made by us, and would name nothing if a word of them happened to be a header's value. */
const NAMES_A_FILE = /^(id|file|baseline|current|diff|folder)$/;

const secrets = processWide('secrets', () => new Set<string>());

export function addSecret(value: string): void {
  // "Bearer abc" also leaks as a bare "abc".
  for (const form of [value, value.replace(/^(Bearer|Basic|Token) /i, '')]) {
    if (form.length >= MIN_SECRET_LENGTH) secrets.add(form).add(encodeURIComponent(form));
  }
}

export function redact(text: string): string {
  let clean = text;
  for (const secret of secrets) clean = clean.replaceAll(secret, '[secret]');
  return clean;
}

/** JSON with the secrets taken out of every string in it. */
export function redactedJson(value: unknown, indent?: number): string {
  if (secrets.size === 0) return JSON.stringify(value, undefined, indent);
  return JSON.stringify(
    value,
    (key, item: unknown) => (typeof item === 'string' && !NAMES_A_FILE.test(key) ? redact(item) : item),
    indent,
  );
}
