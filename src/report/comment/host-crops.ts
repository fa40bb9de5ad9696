import { readFile } from 'node:fs/promises';
import { readChunks } from '../../compare/png-chunks.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { Crop } from '../../model/results.js';
import { sha256 } from '../../system/hash.js';
import { imageFile } from '../results-file.js';
import type { Upload } from './thread.js';

/** The address of each image, by its path below the output folder. */
export type CropUrls = Map<string, string>;

const filesOf = (crops: Crop[]): string[] => [
  ...new Set(crops.flatMap(({ before, after }) => [before, after])),
];

/** For an output folder that the user serves at `root`. */
export function addressesUnder(root: string, crops: Crop[]): CropUrls {
  const addressOf = (file: string): string => {
    const url = new URL(root);
    url.pathname = [url.pathname.replace(/\/$/, ''), ...file.split('/').map(encodeURIComponent)].join('/');
    return url.href;
  };
  return new Map(filesOf(crops).map((file) => [file, addressOf(file)]));
}

/** Hands the crops in an output folder to a host. Results may come from a fork, so only that folder's PNGs are taken. */
export async function uploadCrops(
  folder: string,
  crops: Crop[],
  host: (uploads: Upload[]) => Promise<string[]>,
): Promise<CropUrls> {
  const read = async (file: string): Promise<Upload & { file: string }> => {
    const place = await imageFile(folder, file);
    try {
      const png = await readFile(place);
      readChunks(png);
      return { file, png, name: `${sha256(png).slice(0, 16)}.png` };
    } catch (error) {
      throw new RouteproofError(`Cannot use the image ${file}: ${messageOf(error)}.`);
    }
  };
  const images = await Promise.all(filesOf(crops).map(read));
  const uploads = [...new Map(images.map((image) => [image.name, image])).values()];
  const addresses = uploads.length > 0 ? await host(uploads) : [];
  const byName = new Map(uploads.map(({ name }, index) => [name, addresses[index] ?? '']));
  return new Map(images.map(({ file, name }) => [file, byName.get(name) ?? '']));
}
