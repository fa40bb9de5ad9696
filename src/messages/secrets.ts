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
  // The longest first, since one may hold another.
  for (const secret of secrets.size > 1 ? [...secrets].sort((a, b) => b.length - a.length) : secrets)
    clean = clean.replaceAll(secret, '[secret]');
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

const SECRET_KEY = /token|secret|passw|auth|session|jwt|key$|^sid$/i;
/** Shorter cookies and stored values are settings, such as a theme's name. */
const MIN_TOKEN_LENGTH = 16;

/** For a cookie or a stored value. Apps keep their tokens inside JSON, beside names and settings that are no secrets. */
export function addStoredSecret(value: string): void {
  if (value.length < MIN_TOKEN_LENGTH) return;
  addSecret(value);
  const visit = (inner: unknown, key: string): void => {
    if (typeof inner === 'object' && inner !== null)
      return Object.entries(inner).forEach(([name, item]) => visit(item, Array.isArray(inner) ? key : name));
    if (typeof inner !== 'string') return;
    const nested = jsonIn(inner);
    if (nested !== undefined) return visit(nested, key);
    const looksRandom =
      inner.length >= MIN_TOKEN_LENGTH && /^(?=.*\d)(?=.*[a-z])[\w+=.~-][\w+/=.~-]*$/i.test(inner);
    if (looksRandom || (SECRET_KEY.test(key) && !/^author$/i.test(key))) addSecret(inner);
  };
  visit(value, '');
}

/** Cookies hold it URL-encoded, and some libraries as `base64-…`. */
function jsonIn(text: string): unknown {
  try {
    const plain = text.startsWith('base64-')
      ? Buffer.from(text.slice(7), 'base64').toString()
      : /^%(7B|5B|22)/i.test(text)
        ? decodeURIComponent(text)
        : text;
    return /^[{["]/.test(plain) ? JSON.parse(plain) : undefined;
  } catch {
    return undefined;
  }
}
