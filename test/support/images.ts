import { PNG } from 'pngjs';

export const RED = [220, 0, 0];
export const BLUE = [0, 0, 220];
export const css = (color) => `rgb(${color})`;

export function bitmap(width, height, color = [255, 255, 255]) {
  return { width, height, data: Buffer.alloc(width * height * 4, Buffer.from([...color, 255])) };
}

export function paint(image, { x, y, width, height }, color) {
  for (let row = y; row < y + height; row++) {
    image.data.fill(
      Buffer.from([...color, 255]),
      (row * image.width + x) * 4,
      (row * image.width + x + width) * 4,
    );
  }
  return image;
}

export const toPng = (image) => PNG.sync.write(image);
export const solidPng = (color, width = 40, height = 40) => toPng(bitmap(width, height, color));
export const fromPng = (png) => PNG.sync.read(png);

export function pixelAt({ width, data }, x, y) {
  return [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)];
}

export function countPixels({ data }, [red, green, blue]) {
  let count = 0;
  for (let at = 0; at < data.length; at += 4)
    if (data[at] === red && data[at + 1] === green && data[at + 2] === blue) count++;
  return count;
}
