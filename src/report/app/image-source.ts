import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { EmbeddedImages } from '../html.js';

export const Embedded = createContext<EmbeddedImages | undefined>(undefined);

/** Gives the address of an image that the results name, or nothing if a single file had no room for it. */
export function useImageSource(): (file: string) => string | undefined {
  const embedded = useContext(Embedded);
  return (file) => {
    // Paths are stored relative to the output folder, and this page is in its report folder.
    if (!embedded) return `./${encodeURI(file.replace(/^report\//, ''))}`;
    const png = embedded.pngs[embedded.places[file] ?? -1];
    return png && `data:image/png;base64,${png}`;
  };
}
