// Later versions of Vite refuse a second server for one project, and earlier ones refuse the flag that allows it.
import { readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';

const FLAG = '--bypass-lock';

/** Lets Vite's server run beside the developer's. */
export function passViteLock(): void {
  const [, script = '', ...args] = process.argv;
  if (!/[\\/]vite(\.js)?$/.test(script) || args.some((arg) => arg === FLAG || /^(build|optimize)$/.test(arg)))
    return;
  try {
    const cli = readFileSync(path.join(realpathSync(script), '../../dist/node/cli.js'), 'utf8');
    if (cli.includes(FLAG))
      process.argv.splice(args.includes('--') ? args.indexOf('--') + 2 : Infinity, 0, FLAG);
  } catch {
    // It is another program of that name.
  }
}
