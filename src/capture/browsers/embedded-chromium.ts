import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { brotliDecompressSync, createBrotliDecompress } from 'node:zlib';
import { parseTar } from 'nanotar';
import { logger } from '../../messages/logger.js';
import { move, readIfPresent } from '../../system/files.js';
import { namingFile, writeFile } from '../../system/full-disk.js';
import { builtFile } from '../../system/own-package.js';

/** Unpacks the Chromium that the build took from `@sparticuz/chromium`, once for each version, and gives its folder. */
export async function unpackEmbeddedChromium(fallbackFolder: string): Promise<string | undefined> {
  const isHere = process.arch === 'x64' && existsSync(archive('chromium.br'));
  return isHere ? unpackOnce('chromium', fallbackFolder, fillWithChromium) : undefined;
}

/** Unpacks the fonts that come with that Chromium, and gives their folder. */
export function unpackEmbeddedFonts(fallbackFolder: string): Promise<string | undefined> {
  return unpackOnce('fonts', fallbackFolder, (folder) => untar('fonts.tar.br', folder));
}

type Fill = (folder: string) => Promise<void>;

async function unpackOnce(name: string, fallbackFolder: string, fill: Fill): Promise<string | undefined> {
  const version = process.platform === 'linux' && (await readIfPresent(archive('version')))?.toString();
  if (!version) return undefined;
  const cache = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'routeproof');
  const into = (parent: string): Promise<string> => unpack(path.join(parent, `${name}-${version}`), fill);
  // Some containers have no home folder to write to.
  return into(cache).catch(() => into(fallbackFolder));
}

function archive(name: string): string {
  return builtFile(`browser/${name}`);
}

async function unpack(folder: string, fill: Fill): Promise<string> {
  if (existsSync(folder)) return folder;
  await mkdir(path.dirname(folder), { recursive: true });
  const partial = await mkdtemp(`${folder}-`);
  try {
    await fill(partial);
    await move(partial, folder);
  } catch (error) {
    await rm(partial, { recursive: true, force: true });
    // Another run may have finished first.
    if (!existsSync(folder)) throw namingFile(folder, error);
  }
  return folder;
}

async function fillWithChromium(folder: string): Promise<void> {
  logger.info(`Unpacking the embedded Chromium into ${path.dirname(folder)}`);
  await pipeline(
    createReadStream(archive('chromium.br')),
    createBrotliDecompress({ chunkSize: 1 << 21 }),
    createWriteStream(path.join(folder, 'chromium'), { mode: 0o755 }),
  );
  // WebGL, and the libraries that a slim system lacks.
  for (const name of ['swiftshader.tar.br', 'al2023.tar.br']) await untar(name, folder);
}

async function untar(name: string, folder: string): Promise<void> {
  const entries = parseTar(brotliDecompressSync(await readFile(archive(name))));
  for (const entry of entries.filter(({ type }) => type === 'file')) {
    const file = path.join(folder, entry.name);
    await mkdir(path.dirname(file), { recursive: true });
    await writeFile(file, entry.data ?? '', { mode: entry.attrs?.mode });
  }
}
