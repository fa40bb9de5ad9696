import { execSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export default function pack({ provide }) {
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'rp-pack-'));
  execSync(`npm pack --pack-destination "${folder}"`, { stdio: 'pipe' });
  provide('tarball', path.join(folder, fs.readdirSync(folder)[0]));
  return () => fs.rmSync(folder, { recursive: true });
}
