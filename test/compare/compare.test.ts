import fc from 'fast-check';
import { PNG } from 'pngjs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { align } from '../../src/compare/align.js';
import { compareBitmaps } from '../../src/compare/compare-bitmaps.js';
import { decode } from '../../src/compare/decode.js';
import { joinChunks, makeChunk, readChunks } from '../../src/compare/png-chunks.js';
import { decodeTrueColor } from '../../src/compare/true-color.js';
import { bitmap, countPixels, fromPng, paint, toPng } from '../support/images.js';

const DIFF_RED = [255, 0, 0];
const GREY = [128, 128, 128];
const changedPixels = (a, b, options) =>
  Math.round(compareBitmaps(a, b, options).share * Math.max(a.width, b.width) * Math.max(a.height, b.height));
const withRect = (rect, color) => paint(bitmap(100, 100, GREY), rect, color);

/** A page of lines of "text", none like another. */
function article(height, gapAt = -1, buttonColor = [0, 0, 200]) {
  const image = bitmap(200, height + (gapAt >= 0 ? 1 : 0));
  const down = (y) => y + (gapAt >= 0 && y >= gapAt ? 1 : 0);
  for (let y = 10; y < height - 60; y += 20)
    paint(image, { x: 10, y: down(y), width: 20 + ((y * 7) % 150), height: 8 }, [y % 200, y >> 4, 0]);
  return paint(image, { x: 50, y: down(height - 40), width: 60, height: 20 }, buttonColor);
}

describe('which pixels count', () => {
  test.for([
    ['one pixel off by 3', { x: 5, y: 5, width: 1, height: 1 }, [131, 128, 128], 1],
    ['one pixel off by 2', { x: 5, y: 5, width: 1, height: 1 }, [130, 128, 128], 0],
    ['a 4×4 square off by 1', { x: 5, y: 5, width: 4, height: 4 }, [128, 127, 128], 16],
    ['a 3×3 square off by 1', { x: 5, y: 5, width: 3, height: 3 }, [128, 127, 128], 0],
    ['a row of 16 off by 1', { x: 84, y: 0, width: 16, height: 1 }, [129, 129, 129], 16],
    ['a row of 15 off by 1', { x: 0, y: 99, width: 15, height: 1 }, [129, 129, 129], 0],
    ['a column of 40 off by 2', { x: 99, y: 60, width: 1, height: 40 }, [128, 128, 126], 40],
    ['a whole card off by 1', { x: 10, y: 10, width: 50, height: 30 }, [127, 127, 127], 1500],
  ])('%s', ([, rect, color, expected]) =>
    expect(changedPixels(bitmap(100, 100, GREY), withRect(rect, color))).toBe(expected),
  );

  test('scattered pixels off by 1 or 2 never do', () => {
    const speck = fc.tuple(fc.nat(9999), fc.nat(2), fc.constantFrom(-2, -1, 1, 2));
    fc.assert(
      fc.property(
        fc.uniqueArray(speck, { minLength: 500, maxLength: 2000, selector: ([pixel]) => pixel }),
        (specks) => {
          const noisy = bitmap(100, 100, GREY);
          // The generator favours small numbers, which would pile the specks up in the first row.
          for (const [pixel, channel, delta] of specks)
            noisy.data[((pixel * 7919) % 10_000) * 4 + channel] += delta;
          expect(changedPixels(bitmap(100, 100, GREY), noisy)).toBe(0);
        },
      ),
      { numRuns: 30 },
    );
  });

  test('any solid rectangle does, and is found where it is', () => {
    const rect = fc.record({
      x: fc.nat(60),
      y: fc.nat(60),
      width: fc.integer({ min: 4, max: 40 }),
      height: fc.integer({ min: 4, max: 40 }),
    });
    fc.assert(
      fc.property(
        rect,
        fc.nat(255).filter((red) => red !== 128),
        (area, red) => {
          const { regions, share } = compareBitmaps(bitmap(100, 100, GREY), withRect(area, [red, 128, 128]));
          expect([regions, Math.round(share * 10_000)]).toEqual([[{ ...area }], area.width * area.height]);
        },
      ),
    );
  });

  test('a slight change in the smoothing of an edge does not, and a strong one does', () => {
    const edge = (level) =>
      paint(
        paint(
          withRect({ x: 0, y: 0, width: 50, height: 100 }, [0, 0, 0]),
          { x: 50, y: 0, width: 1, height: 100 },
          [60, 60, 60],
        ),
        { x: 50, y: 9, width: 1, height: 1 },
        [level, level, level],
      );
    expect([changedPixels(edge(60), edge(66)), changedPixels(edge(60), edge(90))]).toEqual([0, 1]);
  });

  test('ignored rectangles and a colour tolerance do not', () => {
    const changed = () => withRect({ x: 0, y: 0, width: 20, height: 10 }, [138, 128, 128]);
    expect(
      changedPixels(bitmap(100, 100, GREY), changed(), { ignore: [{ x: -5, y: 0, width: 15, height: 500 }] }),
    ).toBe(100);
    expect(changedPixels(bitmap(100, 100, GREY), changed(), { colorTolerance: 10 })).toBe(0);
  });
});

describe('lining rows up', () => {
  test('1 px added near the top and a recoloured button are two findings, not a red page', () => {
    const { regions, diff } = compareBitmaps(article(2000), article(2000, 25, [0, 200, 0]));
    expect(regions).toEqual([
      { x: 0, y: 30, width: 200, height: 1 },
      { x: 50, y: 1961, width: 60, height: 20 },
    ]);
    expect(countPixels(fromPng(diff), DIFF_RED)).toBe(200 + 60 * 20);
  });

  test('another width or height always differs, and has a diff that holds both', () => {
    const side = fc.integer({ min: 1, max: 30 });
    fc.assert(
      fc.property(side, side, side, side, (w1, h1, w2, h2) => {
        fc.pre(w1 !== w2 || h1 !== h2);
        const { share, diff, regions } = compareBitmaps(bitmap(w1, h1), bitmap(w2, h2));
        expect(share > 0 && share <= 1 && regions.length > 0).toBe(true);
        expect(fromPng(diff)).toMatchObject({ width: Math.max(w1, w2), height: Math.max(h1, h2) });
      }),
    );
  });

  test('spans cover both sequences in order, and equal ones are equal', () => {
    fc.assert(
      fc.property(fc.array(fc.nat(12)), fc.array(fc.nat(12)), (a, b) => {
        const spans = align(a, b);
        expect(spans.flatMap((span) => a.slice(span.aStart, span.aEnd))).toEqual(a);
        expect(spans.flatMap((span) => b.slice(span.bStart, span.bEnd))).toEqual(b);
        for (const span of spans.filter(({ equal }) => equal))
          expect(a.slice(span.aStart, span.aEnd)).toEqual(b.slice(span.bStart, span.bEnd));
      }),
    );
  });
});

describe('a PNG after an optimiser', () => {
  const original = withRect({ x: 3, y: 3, width: 30, height: 9 }, [17, 17, 17]);
  test.for([
    ['palette', (image) => image.png({ palette: true, dither: 0 })],
    ['grey', (image) => image.removeAlpha().toColourspace('b-w').png()],
    ['16-bit', (image) => image.toColourspace('rgb16').png()],
    ['interlaced', (image) => image.png({ progressive: true })],
  ])('%s has the same pixels', async ([, optimise]) => {
    const png = await optimise(sharp(toPng(original))).toBuffer();
    expect((await decode(png)).data.equals(original.data)).toBe(true);
  });

  test('RGB and RGBA under every filter are decoded as pngjs does it', () => {
    const size = fc.integer({ min: 1, max: 6 });
    const bytes = fc.array(fc.oneof(fc.constantFrom(0, 255), fc.nat(255)), {
      minLength: 144,
      maxLength: 144,
    });
    const kind = fc.record({ colorType: fc.constantFrom(2, 6), filterType: fc.integer({ min: -1, max: 4 }) });
    fc.assert(
      fc.property(size, size, bytes, kind, (width, height, values, options) => {
        const data = Buffer.from(values.slice(0, width * height * 4));
        const png = PNG.sync.write({ width, height, data }, { ...options });
        expect(decodeTrueColor(png)).toEqual(PNG.sync.read(png).data);
      }),
    );
  });

  test('a colour that is marked as clear is clear', async () => {
    const [header, ...rest] = readChunks(PNG.sync.write(bitmap(1, 1, GREY), { colorType: 2 }));
    const clear = makeChunk('tRNS', Buffer.from([0, 128, 0, 128, 0, 128]));
    expect((await decode(joinChunks([header, clear, ...rest]))).data[3]).toBe(0);
  });

  test('one with fewer rows than it claims is refused', async () => {
    const [[header], [, ...rest]] = [9, 8].map((height) => readChunks(toPng(bitmap(9, height))));
    await expect(decode(joinChunks([header, ...rest]))).rejects.toThrow('it is cut off');
  });

  test('rows past the height that it claims are left out', async () => {
    const [[header], [, ...rest]] = [8, 9].map((height) => readChunks(toPng(bitmap(9, height))));
    expect((await decode(joinChunks([header, ...rest]))).data).toEqual(bitmap(9, 8).data);
  });

  test('one that claims an absurd size is refused before it is decoded', async () => {
    const png = toPng(original);
    png.writeUInt32BE(2 ** 30, 20);
    await expect(decode(png)).rejects.toThrow('the limit is 200 megapixels');
  });
});
