// Small things that Scully's plugins and configs import.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { logger } from '../messages/logger.js';

/** Stands for Scully's `--prod` flag. */
export const prod: boolean = process.env.NODE_ENV === 'production';

/** The value at a dotted path, or at a list of keys. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- existing plugins use the value untyped
export function deepGet<Value = any>(keys: string | string[], holder: unknown): Value {
  let value = holder;
  for (const key of typeof keys === 'string' ? keys.split('.') : keys)
    value = (value as Record<string, unknown> | null | undefined)?.[key];
  return value as Value;
}

export function createFolderFor(file: string): void {
  mkdirSync(path.dirname(file), { recursive: true });
}

export function replaceFirstRouteParamWithVal(pattern: string, value: string): string {
  return pattern.replace(/(?<=^|\/):[^/]*/, () => value);
}

/** In Scully, this has Angular's platform server render the pages. */
export function enableSPS(): void {
  logger.info('enableSPS() has no effect here: pages are rendered in the browser.');
}
