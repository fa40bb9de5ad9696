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
