/** PNG's filter "Up", which is quick and suits a page. */
const FILTER_UP = 2;

/** Figma exports a frame with no fill as clear, where a browser shows white. */
export async function onWhite(png: Buffer): Promise<Buffer> {
  const { PNG } = await import('pngjs');
  const image = PNG.sync.read(png);
  const { data } = image;
  let isOpaque = true;
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3]!;
    if (alpha === 255) continue;
    isOpaque = false;
    for (let channel = at; channel < at + 3; channel++)
      data[channel] = 255 - Math.round(((255 - data[channel]!) * alpha) / 255);
    data[at + 3] = 255;
  }
  return isOpaque ? png : PNG.sync.write(image, { filterType: FILTER_UP });
}
