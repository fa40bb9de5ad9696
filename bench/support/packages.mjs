// Packages that only the benchmarks need. They are unpacked outside the repository, and none of their scripts is run.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';

const CACHE = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'routeproof-bench');

/** The folder of `name@version`, which is fetched the first time. */
export function unpacked(spec) {
  const folder = path.join(CACHE, spec.replace('/', '+'));
  if (fs.existsSync(folder)) return folder;
  console.log(`Fetching ${spec} into ${CACHE}`);
  fs.mkdirSync(CACHE, { recursive: true });
  const cwd = fs.mkdtempSync(path.join(CACHE, 'partial-'));
  try {
    execFileSync('npm', ['pack', spec, '--ignore-scripts', '--loglevel=error'], { cwd });
    const [archive] = fs.readdirSync(cwd);
    fs.mkdirSync(path.join(cwd, 'files'));
    execFileSync('tar', ['-xzf', archive, '-C', 'files', '--strip-components=1'], { cwd });
    // Another slice may have fetched it meanwhile.
    if (!fs.existsSync(folder)) fs.renameSync(path.join(cwd, 'files'), folder);
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
  return folder;
}
