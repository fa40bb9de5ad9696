// A path that is written into a commit's own files cannot be moved into its checkout, so its use is refused.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Journal } from './journal.js';
import type { Trees } from './protocol.js';

/** The functions of `fs`, with how many of their first arguments are paths. */
const READERS = { open: 1, readFile: 1, createReadStream: 1, readdir: 1, opendir: 1 };
const WRITERS = {
  writeFile: 1,
  appendFile: 1,
  createWriteStream: 1,
  mkdir: 1,
  rm: 1,
  rmdir: 1,
  unlink: 1,
  rename: 2,
  copyFile: 2,
  cp: 2,
};

type Functions = Record<string, ((...args: unknown[]) => unknown) | undefined>;

const isWithin = (folder: string, file: string): boolean =>
  `${file}${path.sep}`.startsWith(folder + path.sep);

/** Keeps the process from running, reading and writing the files of the user's working tree. */
export function guardWorkingTree({ own, checkout }: Trees, journal: Journal | undefined): void {
  const isInTree = (file: string): boolean => own.some((root) => isWithin(root, file));
  // Programs look for their settings in these folders and above them, so such a tree is read for good reasons.
  if ([checkout, homedir(), tmpdir(), process.execPath].some(isInTree)) return;

  const check = (given: unknown, mustExist: boolean): void => {
    const name = given instanceof URL && given.protocol === 'file:' ? fileURLToPath(given) : given;
    if (typeof name !== 'string') return;
    const file = path.resolve(name);
    // The checkout shares git's objects with the working tree.
    if (!isInTree(file) || file.split(path.sep).includes('.git') || file === __filename) return;
    if (mustExist && !fs.existsSync(file)) return;
    journal?.add('touched', file);
    throw Object.assign(new Error(`Routeproof keeps a checkout from using ${file} of the working tree.`), {
      code: 'EACCES',
    });
  };
  check(process.cwd(), true);
  check(process.argv[1], true);

  for (const [name, paths] of Object.entries({ ...READERS, ...WRITERS })) {
    const places = [
      [fs, name],
      [fs, `${name}Sync`],
      [fs.promises, name],
    ] as unknown as [Functions, string][];
    for (const [functions, key] of places) {
      const original = functions[key];
      if (!original) continue;
      functions[key] = new Proxy(original, {
        apply(target, self, args: unknown[]): unknown {
          const reads = name in READERS && !(name === 'open' && /^[wa]/.test(String(args[1])));
          for (const file of args.slice(0, paths)) check(file, reads);
          return Reflect.apply(target, self, args);
        },
      });
    }
  }
  syncBuiltinESMExports();
}
