import { newPage } from './browser.js';

/** A short WebM whose first frame has this colour, and whose later frames all differ. */
export async function recordFilm(color) {
  const page = await newPage();
  const bytes = await page.evaluate(async (first) => {
    const canvas = document.body.appendChild(
      Object.assign(document.createElement('canvas'), { width: 64, height: 64 }),
    );
    const pen = canvas.getContext('2d');
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm;codecs=vp8' });
    const recorded = new Promise((resolve) => (recorder.ondataavailable = ({ data }) => resolve(data)));
    recorder.start();
    for (let frame = 0; frame < 25; frame++) {
      pen.fillStyle = `rgb(${first})`;
      pen.fillRect(0, 0, 64, 64);
      pen.fillStyle = 'white';
      pen.fillRect(frame * 2, 0, 8, 8);
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
    recorder.stop();
    return [...new Uint8Array(await (await recorded).arrayBuffer())];
  }, color);
  return Buffer.from(bytes);
}

const CONTAINERS = ['18538067', '1f43b675', 'a0'];
const BLOCKS = ['a1', 'a3'];

/** The same WebM with its first frames this many milliseconds apart. A busy recorder writes them in a burst. */
export function retimed(film, step) {
  const bytes = Buffer.from(film);
  let at = 0;
  const field = () => bytes.subarray(at, (at += Math.clz32(bytes[at]) - 23));
  for (let frame = 0; at < bytes.length && frame < 5;) {
    const [id, size] = [field().toString('hex'), field()];
    if (CONTAINERS.includes(id)) continue;
    if (BLOCKS.includes(id)) bytes.writeInt16BE(step * frame++, at + 1);
    at += size.subarray(1).reduce((sum, byte) => sum * 256 + byte, size[0] & (0xff >> size.length));
  }
  return bytes;
}
