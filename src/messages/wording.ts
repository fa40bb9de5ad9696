import { redact } from './secrets.js';

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount < 1000 ? amount : amount.toLocaleString('en-US')} ${amount === 1 ? noun : plural}`;
}

/** A percentage that never rounds a real change down to zero. */
export function percent(value: number): string {
  return value > 0 && value < 0.01 ? '<0.01%' : `${value.toFixed(2)}%`;
}

export function seconds(milliseconds: number): string {
  return `${Number((milliseconds / 1000).toFixed(1))} s`;
}

/** Takes the secrets out first, since a part of one would no longer be recognised. */
export function shorten(whole: string, length: number): string {
  const text = redact(whole);
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

export function listSome(items: readonly string[], most = 5): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Text from a site, made safe for one line of a terminal: no escape sequences and no line breaks. */
export function oneLine(text: string): string {
  return printable(text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' '));
}

/** Text from a site, with its lines kept and all that could steer a terminal taken out. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '');
}
