import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseTar } from 'nanotar';
import { RouteproofError } from '../../messages/errors.js';

const LIMIT_MS = 10 * 60_000;

export interface PinnedPackage {
  name: string;
  version: string;
  /** The hash of its tarball, as a lock file has it. */
  integrity: string;
}

/**
 * Gives a package's files by their paths, and runs nothing of it. npm does the download, since it knows the registry,
 * the proxy and the login that the project in `cwd` uses.
 */
export async function fetchPackage(
  { name, version, integrity }: PinnedPackage,
  cwd: string,
): Promise<Map<string, Uint8Array>> {
  const spec = `${name}@${version}`;
  const folder = await mkdtemp(path.join(tmpdir(), 'routeproof-package-'));
  try {
    await npmPack(spec, folder, cwd);
    const [file = ''] = await readdir(folder);
    const tarball = await readFile(path.join(folder, file));
    if (`sha512-${createHash('sha512').update(tarball).digest('base64')}` !== integrity)
      throw new RouteproofError(
        `The registry gave other bytes for ${spec} than the published ones, so they were not used.`,
        {
          remedy: 'Check the registry that npm is set to.',
        },
      );
    return new Map(
      parseTar(gunzipSync(tarball)).map((entry) => [entry.name, entry.data ?? new Uint8Array()]),
    );
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function npmPack(spec: string, folder: string, cwd: string): Promise<void> {
  const besideNode = path.join(realpathSync(process.execPath), '../../lib/node_modules/npm/bin/npm-cli.js');
  const [program, ...start] = existsSync(besideNode) ? [process.execPath, besideNode] : ['npm'];
  const flags = [
    '--ignore-scripts',
    '--loglevel=error',
    '--no-update-notifier',
    `--pack-destination=${folder}`,
  ];
  return new Promise((resolve, reject) => {
    execFile(program, [...start, 'pack', spec, ...flags], { cwd, timeout: LIMIT_MS }, (error, _, errors) => {
      if (!error) return resolve();
      // A registry's address may hold a token.
      const said = errors
        .replace(/\/\/[^/\s]+@/g, '//')
        .split('\n')
        .slice(0, 4)
        .join(' ')
        .trim();
      reject(
        new RouteproofError(
          `npm could not fetch ${spec}: ${said || 'npm is not installed, or ran out of time'}.`,
          {
            remedy: `Make "npm pack ${spec}" work here.`,
          },
        ),
      );
    });
  });
}
