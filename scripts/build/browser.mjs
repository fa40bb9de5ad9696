// An installer leaves out only a dependency that names its own systems, and @sparticuz/chromium does not.
// So its archives are a part of dist/, where the build decides.
import { cp, readFile, writeFile } from 'node:fs/promises';
import os from 'node:os';

const SOURCE = 'node_modules/@sparticuz/chromium';

/** Any Linux may need the fonts. The browser runs only on x64. */
export async function copyBrowser() {
  const { isLinux, isX64 } = target();
  if (!isLinux) return;
  const filter = (file) => isX64 || /(bin|fonts\.tar\.br)$/.test(file);
  await cp(`${SOURCE}/bin`, 'dist/browser', { recursive: true, filter });
  await cp(`${SOURCE}/LICENSE`, 'dist/browser/LICENSE');
  const { version } = JSON.parse(await readFile(`${SOURCE}/package.json`, 'utf8'));
  await writeFile('dist/browser/version', version);
}

/** An install from git builds on the machine that it is for. A tarball may go anywhere, unless `--os` or `--cpu` says where. */
function target() {
  const { npm_command: command, npm_config_os: system, npm_config_cpu: cpu } = process.env;
  const isForTarball = ['pack', 'publish'].includes(command);
  return {
    isLinux: system ? system === 'linux' : isForTarball || os.type() === 'Linux',
    isX64: cpu ? cpu === 'x64' : isForTarball || os.machine() === 'x86_64',
  };
}
