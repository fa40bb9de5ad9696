import { inspect } from 'node:util';
import fc from 'fast-check';
import type { Parser } from './parsers.js';

const SIGNS = [...'\0\t\n\r "\'`\\/*<>()[]{}&,;:.?#%=-_0a\xff\u2028\ud800', 'null', '[]'];

/** A parser's sample with up to six edits. Each replaces a stretch with a sign, or with some copies of a part of the sample. */
export function editsOf({ sample }: Parser): fc.Arbitrary<string> {
  const place = fc.nat(sample.length);
  const part = fc
    .tuple(place, fc.nat(20), fc.nat(4))
    .map(([start, length, copies]) => sample.slice(start, start + length).repeat(copies));
  const edit = fc.tuple(place, fc.nat(4), fc.oneof(fc.constantFrom(...SIGNS), part));
  return fc
    .array(edit, { maxLength: 6 })
    .map((edits) =>
      edits.reduce((text, [at, length, put]) => text.slice(0, at) + put + text.slice(at + length), sample),
    );
}

/** Runs a parser, and throws only for a fault. */
export async function tryParser(parser: Parser, text: string, folder: string): Promise<void> {
  try {
    await parser.run(text, folder);
  } catch (error) {
    if (!parser.refusal?.test(`${error.name}: ${error.message}`)) throw error;
  }
}

/** Throws with the smallest input that shows a fault. */
export async function fuzz(
  parser: Parser,
  folder: string,
  options: { seed: number; numRuns: number },
): Promise<void> {
  await parser.run(parser.sample, folder);
  await fc.assert(
    fc.asyncProperty(editsOf(parser), (text) => tryParser(parser, text, folder)),
    options,
  );
}

export interface Shape {
  name: string;
  ofSize(size: number): string;
}

/**
 * Ways to make an input long. Backtracking shows where a part of the sample comes again and again, as in `url(url(url(`,
 * and what should end it never does.
 */
export function shapesOf({ sample, ofSize }: Parser, seed: number, count: number): Shape[] {
  const repeating = (before: string, part: string, after: string): Shape => ({
    name: `${inspect(before)} + ${inspect(part)} × n + ${inspect(after)}`,
    ofSize: (size) => before + part.repeat(size / part.length) + after,
  });
  const drawn = fc
    .tuple(
      fc.nat(sample.length - 1),
      fc.constantFrom(1, 1, 2, 3, 4, 6, 8, 12, 20),
      fc.boolean(),
      fc.boolean(),
    )
    .map(([start, length, hasBefore, hasAfter]) =>
      repeating(
        hasBefore ? sample.slice(0, start) : '',
        sample.slice(start, start + length),
        hasAfter ? sample.slice(start + length) : '!',
      ),
    );
  return [
    ...(ofSize ? [{ name: 'valid input', ofSize }] : []),
    ...[sample, ' ', '\n', '\r', 'a', '1'].map((part) => repeating('', part, '!')),
    ...fc.sample(drawn, { seed, numRuns: count, unbiased: true }),
  ];
}
