// Installs Wine if it is missing, and makes a Windows 10 with Node in a temporary folder.
import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const LINKER = 'x86_64-w64-mingw32-ld';
const DEBIAN_PACKAGES = 'wine wine64 binutils-mingw-w64-x86-64';

const has = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;

function installPrograms() {
  if (process.platform !== 'linux' || process.arch !== 'x64') throw new Error('These tests need Linux x64.');
  if (!has('micromamba'))
    throw new Error("Node for Windows comes from conda-forge. Put conda-forge's micromamba on the PATH.");
  if (has('wine') && has(LINKER)) return;
  if (!has('apt-get')) throw new Error(`Install what Debian calls ${DEBIAN_PACKAGES}.`);
  const aptGet = `${process.getuid() === 0 ? '' : 'sudo '}env DEBIAN_FRONTEND=noninteractive apt-get -qq`;
  execSync(`${aptGet} update; ${aptGet} install -y --no-install-recommends ${DEBIAN_PACKAGES}`, {
    stdio: 'inherit',
  });
}

/** The native parts of both runners load this library, which Wine 8 lacks. Its one function exists under another name. */
function addBcryptPrimitives(folder, shell) {
  const library = 'prefix/drive_c/windows/system32/bcryptprimitives.dll';
  if (fs.existsSync(path.join(folder, library))) return;
  fs.writeFileSync(
    path.join(folder, 'forward.def'),
    'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n',
  );
  shell(`${LINKER} --shared --entry 0 -o ${library} forward.def`);
}

export default function setUp({ provide }) {
  installPrograms();
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'rp-wine-')));
  const env = {
    WINEPREFIX: path.join(folder, 'prefix'),
    WINEPATH: `Z:${path.join(folder, 'node').replaceAll('/', '\\')}`,
    WINEDEBUG: '-all',
    // Wine would offer to download .NET and a browser engine, and add entries to the desktop's menu.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  };
  const options = { cwd: folder, env: { ...process.env, ...env } };
  const shell = (line) => execSync(line, { ...options, stdio: ['ignore', 'ignore', 'inherit'] });
  const tearDown = () => {
    // This ends the processes of our prefix alone.
    spawnSync('sh', ['-c', 'wineserver -k; wineserver -w'], options);
    fs.rmSync(folder, { recursive: true });
  };
  try {
    shell(
      'micromamba create --quiet --yes --prefix ./node --platform win-64 --override-channels --channel conda-forge nodejs=22',
    );
    shell('wine wineboot --init && wine winecfg -v win10 && wineserver -w');
    // Spares each command the start of Wine.
    shell('wineserver --persistent');
    addBcryptPrimitives(folder, shell);
  } catch (error) {
    tearDown();
    throw error;
  }
  provide('wine', { env, node: path.join(folder, 'node/node.exe') });
  return tearDown;
}
