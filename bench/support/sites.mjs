// The real sites that the benchmarks load. They are installed as packages, and copied out to be edited.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '../..');
const PYTHON_DOCS = process.env.PYTHON_DOCS ?? '/usr/share/doc/python3.11/html';

const pagesIn = (folder, prefix) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.html'))
    .map((name) => prefix + name);

/** Each copies its site into a folder, and gives the paths of the pages. */
export const SITES = {
  'SB Admin'(folder) {
    cpSync(path.join(ROOT, 'node_modules/startbootstrap-sb-admin-2'), folder, { recursive: true });
    return pagesIn(folder, '/');
  },
  'Python tutorial'(folder) {
    if (!existsSync(PYTHON_DOCS))
      throw new Error(
        "The Python tutorial is missing. Install Debian's python3.11-doc, or set PYTHON_DOCS to its html folder.",
      );
    // Debian links some scripts to files outside the folder.
    for (const part of ['tutorial', '_static'])
      cpSync(path.join(PYTHON_DOCS, part), path.join(folder, part), { recursive: true, dereference: true });
    return pagesIn(path.join(folder, 'tutorial'), '/tutorial/');
  },
};
