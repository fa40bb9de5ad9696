// VS Code follows a stack frame only into a text file. An SVG is one, and opens as a picture.
import { readFileSync } from 'node:fs';
import { pngSize } from '../../../src/compare/png-chunks.js';
import { writeFileSync } from '../../../src/system/full-disk.js';

/** The editor shows the lines around this one below the failure. */
export const HINT_LINE = 3;
const GAP = 20;
const CAPTION_HEIGHT = 40;
const ROLE = /-([^-]+)\.png$/;

/** Writes one SVG for each check that `images` belong to, and gives their paths. */
export function writeSideBySide(images: string[]): string[] {
  const stemOf = (image: string): string => image.replace(ROLE, '');
  return [...new Set(images.map(stemOf))].map((stem) => {
    const file = `${stem}-images.svg`;
    writeFileSync(file, svgOf(images.filter((image) => stemOf(image) === stem)));
    return file;
  });
}

/** The images are embedded, since an SVG that is shown as a picture loads no file. */
function svgOf(images: string[]): string {
  let left = GAP;
  let tallest = 0;
  const columns = images.map((image) => {
    const png = readFileSync(image);
    const { width, height } = pngSize(png);
    const x = left;
    left += width + GAP;
    tallest = Math.max(tallest, height);
    return (
      `<text x="${x}" y="28">${ROLE.exec(image)?.[1]}</text>` +
      `<image x="${x}" y="${CAPTION_HEIGHT}" width="${width}" height="${height}" href="data:image/png;base64,${png.toString('base64')}"/>`
    );
  });
  const height = CAPTION_HEIGHT + tallest + GAP;
  return [
    '\n\n<!-- "Go to File", above on the right, shows the images. -->\n\n\n',
    `<svg xmlns="http://www.w3.org/2000/svg" width="${left}" height="${height}" viewBox="0 0 ${left} ${height}" font-family="sans-serif" font-size="20">`,
    '<rect width="100%" height="100%" fill="#ddd"/>',
    ...columns,
    '</svg>\n',
  ].join('\n');
}
