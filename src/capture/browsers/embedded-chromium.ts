import { execFileSync } from 'node:child_process';
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { brotliDecompressSync, createBrotliDecompress } from 'node:zlib';
import { logger } from '../../messages/logger.js';

/**
 * Unpacks the Chromium in `@sparticuz/chromium`, once for each version, and gives its folder. The package's
 * own loader is not used: it shares one temporary path among all versions.
 */
export async function unpackEmbeddedChromium(fallbackFolder: string): Promise<string | undefined> {
  return process.arch === 'x64' ? unpackOnce('chromium', fallbackFolder, fillWithChromium) : undefined;
}

/** Unpacks the fonts that come with that Chromium, and gives their folder. */
export function unpackEmbeddedFonts(fallbackFolder: string): Promise<string | undefined> {
  return unpackOnce('fonts', fallbackFolder, (archives, folder) =>
    untar(path.join(archives, 'fonts.tar.br'), folder),
  );
}

type Fill = (archives: string, folder: string) => Promise<void>;

async function unpackOnce(name: string, fallbackFolder: string, fill: Fill): Promise<string | undefined> {
  const source = findPackage();
  if (!source || process.platform !== 'linux') return undefined;
  const { version } = JSON.parse(await readFile(path.join(source, 'package.json'), 'utf8')) as {
    version: string;
  };
  const cache = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'routeproof');
  const into = (parent: string): Promise<string> =>
    unpack(path.join(source, 'bin'), path.join(parent, `${name}-${version}`), fill);
  // Some containers have no home folder to write to.
  return into(cache).catch(() => into(fallbackFolder));
}

function findPackage(): string | undefined {
  const folders = createRequire(import.meta.url).resolve.paths('@sparticuz/chromium') ?? [];
  return folders
    .map((folder) => path.join(folder, '@sparticuz/chromium'))
    .find((folder) => existsSync(folder));
}

async function unpack(archives: string, folder: string, fill: Fill): Promise<string> {
  if (existsSync(folder)) return folder;
  await mkdir(path.dirname(folder), { recursive: true });
  const partial = await mkdtemp(`${folder}-`);
  try {
    await fill(archives, partial);
    await rename(partial, folder);
  } catch (error) {
    await rm(partial, { recursive: true, force: true });
    // Another run may have finished first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

async function fillWithChromium(archives: string, folder: string): Promise<void> {
  logger.info(`Unpacking the embedded Chromium into ${path.dirname(folder)}`);
  await pipeline(
    createReadStream(path.join(archives, 'chromium.br')),
    createBrotliDecompress({ chunkSize: 1 << 21 }),
    createWriteStream(path.join(folder, 'chromium'), { mode: 0o755 }),
  );
  // WebGL, and the libraries that a slim system lacks.
  for (const archive of ['swiftshader.tar.br', 'al2023.tar.br'])
    await untar(path.join(archives, archive), folder);
}

async function untar(archive: string, folder: string): Promise<void> {
  execFileSync('tar', ['-x', '--no-same-owner', '-C', folder], {
    input: brotliDecompressSync(await readFile(archive)),
  });
}
