import { createRequire } from 'node:module';
import path from 'node:path';

const require = createRequire(import.meta.url);
const manifest = require.resolve('routeproof/package.json');

export const version = (require(manifest) as { version: string }).version;

/** A file that the build made, whether this code runs from `src/` or from `dist/`. */
export function builtFile(name: string): string {
  return path.join(path.dirname(manifest), 'dist', name);
}
