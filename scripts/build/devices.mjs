// Playwright's devices are built in, so that a config is checked without loading it, and its upgrade moves no pixel.
import { writeFile } from 'node:fs/promises';
import { devices } from 'playwright';

export function writeDevices() {
  const table = Object.entries(devices).map(([name, { viewport, userAgent, isMobile, hasTouch }]) => [
    name,
    { ...viewport, userAgent, isMobile, hasTouch },
  ]);
  return writeFile('dist/devices.json', JSON.stringify(Object.fromEntries(table)));
}
