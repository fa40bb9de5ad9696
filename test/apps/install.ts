import fs from 'node:fs';
import path from 'node:path';
import { PNG } from 'pngjs';
import { succeeds } from './shell.js';
import { newestVersions } from './versions.js';

const SOURCES = path.join(import.meta.dirname, 'sources');

function logo() {
  const png = new PNG({ width: 96, height: 96 });
  for (let at = 0; at < 96 * 96; at++) png.data.set([20, 60 + (at % 96), 200 - at / 96, 255], at * 4);
  return PNG.sync.write(png);
}

/** Puts the app's sources into `home`, in place of all but what is installed. */
export function writeApp(home, name, { lib, assets }) {
  for (const entry of fs.readdirSync(home))
    if (!/^(node_modules|package(-lock)?\.json)$/.test(entry))
      fs.rmSync(path.join(home, entry), { recursive: true });
  const manifestIn = (folder) => JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const { dependencies } = fs.existsSync(path.join(home, 'package.json')) ? manifestIn(home) : {};
  fs.cpSync(path.join(SOURCES, name), home, { recursive: true });
  fs.writeFileSync(
    path.join(home, 'package.json'),
    JSON.stringify({ name: 'harbour', ...manifestIn(home), dependencies }, null, 2),
  );
  fs.cpSync(path.join(SOURCES, 'shared'), path.join(home, lib), { recursive: true });
  fs.cpSync(path.join(SOURCES, 'shared/posts.json'), path.join(home, assets, 'posts.json'));
  fs.writeFileSync(path.join(home, assets, 'logo.png'), logo());
}

/** Installs the framework from the registry, and Routeproof from a tarball or a folder. */
export async function installApp(home, { packages }, routeproof) {
  const versions = await newestVersions([...packages, '@fontsource/lora', 'vitest']);
  const wanted = Object.entries(versions).map(([name, version]) => `${name}@${version}`);
  await succeeds(home, `npm install --install-links --no-audit ${wanted.join(' ')} "${routeproof}"`);
}
