import { existsSync } from 'node:fs';
import path from 'node:path';

export interface PackageManager {
  install: string;
  add: string;
  run(script: string, args?: string): string;
}

function manager(name: string, install: string): PackageManager {
  return {
    install,
    add: `${name} ${name === 'npm' ? 'install' : 'add'} -D`,
    // Only npm needs the dashes, and the others would hand them on.
    run: (script, args) =>
      [name, 'run', script, args && name === 'npm' && '--', args].filter(Boolean).join(' '),
  };
}

export function packageManagerOf(home: string): PackageManager {
  if (existsSync(path.join(home, 'pnpm-lock.yaml')))
    return manager('pnpm', 'corepack enable && pnpm install --frozen-lockfile');
  if (existsSync(path.join(home, 'yarn.lock')))
    return manager('yarn', 'corepack enable && yarn install --frozen-lockfile');
  return manager('npm', 'npm ci');
}
