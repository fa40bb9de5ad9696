import fs from 'node:fs';
import path from 'node:path';

const BESIDE = ['vitest', 'vite', 'jest', 'expect', 'msw', 'playwright', '@jest', '@types'];

/** Links the build at `root` into a project, in place of any other, with the runners that it was built beside. */
export function install({ home }, root) {
  const modules = path.join(home, 'node_modules');
  fs.rmSync(modules, { recursive: true, force: true });
  fs.mkdirSync(modules);
  fs.symlinkSync(root, path.join(modules, 'routeproof'));
  for (const name of BESIDE) fs.symlinkSync(path.join(root, 'node_modules', name), path.join(modules, name));
}
