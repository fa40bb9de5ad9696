import { processWide } from '../system/process-wide.js';

/** Shorter values, such as a header of `1` or `en-GB`, are no secrets and would blank out ordinary words. */
const MIN_SECRET_LENGTH = 8;

/** These are made by us, and would name nothing if a word of them happened to be a header's value. */
const NAMES_A_FILE = /^(id|file|baseline|current|diff|folder)$/;

const secrets = processWide('secrets', () => new Set<string>());

export function addSecret(value: string): void {
  // "Bearer abc" also leaks as a bare "abc".
  for (const form of [value, value.replace(/^(Bearer|Basic|Token) /i, '')]) {
    // Half of a surrogate pair cannot be encoded, and a Buffer replaces it.
    if (form.length >= MIN_SECRET_LENGTH)
      secrets.add(form).add(encodeURIComponent(Buffer.from(form).toString()));
  }
}

export function redact(text: string): string {
  let clean = text;
  // The longest first, since one may hold another.
  for (const secret of secrets.size > 1 ? [...secrets].sort((a, b) => b.length - a.length) : secrets)
    clean = clean.replaceAll(secret, '[secret]');
  return clean;
}

/**
 * For text that others may have cut, as a plugin does in a page. Also takes out the first 8 or more characters of a
 * secret, unless a letter or digit follows them: a webhook's URL as a secret leaves `https://example.com` alone.
 */
export function redactCutText(text: string): string {
  let clean = redact(text);
  for (const secret of secrets) clean = withoutBeginnings(clean, secret);
  return clean;
}

function withoutBeginnings(text: string, secret: string): string {
  const shortest = secret.slice(0, MIN_SECRET_LENGTH);
  let clean = '';
  let done = 0;
  for (let start = text.indexOf(shortest); start >= 0; start = text.indexOf(shortest, done)) {
    let end = start;
    while (end < text.length && text[end] === secret[end - start]) end++;
    const isCut = !/[\p{L}\p{N}]/u.test(text.charAt(end));
    clean += isCut ? `${text.slice(done, start)}[secret]` : text.slice(done, end);
    done = end;
  }
  return clean + text.slice(done);
}

/** Whether text that was put in lower case, or split into words, still has a secret or a long word of one. */
export function hasTraceOfSecret(text: string): boolean {
  const lower = text.toLowerCase();
  const traces = [...secrets].flatMap((secret) => [secret, ...(secret.match(/[\w-]{12,}/g) ?? [])]);
  return traces.some((trace) => lower.includes(trace.toLowerCase()));
}

/** For another process of the run, which has to redact before it cuts. */
export function knownSecrets(): string[] {
  return [...secrets];
}

/** Takes over what `knownSecrets` gave in another process. */
export function adoptSecrets(known: string[]): void {
  for (const secret of known) secrets.add(secret);
}

/** JSON with the secrets taken out of every string in it. */
export function redactedJson(value: unknown, indent?: number): string {
  if (secrets.size === 0) return JSON.stringify(value, undefined, indent);
  function replacer(this: object, key: string, item: unknown): unknown {
    // The `id` beside a `tag` is an element's, which comes from a page.
    const isOurs = NAMES_A_FILE.test(key) && !('tag' in this);
    return typeof item === 'string' && !isOurs ? redact(item) : item;
  }
  return JSON.stringify(value, replacer, indent);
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
