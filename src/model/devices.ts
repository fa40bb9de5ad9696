import { readFileSync } from 'node:fs';
import { builtFile } from '../system/own-package.js';

export interface Device {
  width: number;
  height: number;
  userAgent: string;
  isMobile: boolean;
  hasTouch: boolean;
}

let table: Map<string, Device> | undefined;

/** Playwright's, by name. */
export function devices(): Map<string, Device> {
  const read = (): object => JSON.parse(readFileSync(builtFile('devices.json'), 'utf8')) as object;
  return (table ??= new Map(Object.entries(read())));
}
