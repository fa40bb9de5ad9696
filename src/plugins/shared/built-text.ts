import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

/** A file, such as a library for pages, that the build has put into the package. */
export function builtText(name: string): string {
  const home = path.dirname(createRequire(import.meta.url).resolve('routeproof/package.json'));
  return readFileSync(path.join(home, 'dist', name), 'utf8');
}
