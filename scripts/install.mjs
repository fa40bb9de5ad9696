// Lets `npm test` and `npm run demo` be the first command in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findBrowser } from './find-browser.mjs';

if (!existsSync('node_modules/.package-lock.json')) execSync('npm ci --include=dev', { stdio: 'inherit' });
if (!(await findBrowser())) {
  const hasOne = succeeds(debianInstall()) || succeeds('npx --no playwright install chromium');
  if (!hasOne)
    console.warn('No current browser could be installed, so Routeproof will fall back on an old one.');
}

/** Without root, sudo is used only if it needs no password. */
function debianInstall() {
  if (!existsSync('/etc/debian_version')) return undefined;
  const aptGet = `${process.getuid() === 0 ? '' : 'sudo -n '}env DEBIAN_FRONTEND=noninteractive apt-get -qq`;
  return `${aptGet} update; ${aptGet} install -y --no-install-recommends chromium-headless-shell fonts-liberation`;
}

function succeeds(command) {
  try {
    if (command) execSync(command, { stdio: 'inherit' });
    return command !== undefined;
  } catch {
    return false;
  }
}
