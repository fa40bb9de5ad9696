import fc from 'fast-check';
import { afterAll, expect, test, vi } from 'vitest';
import { parseFrontMatter } from '../../src/content/front-matter.js';
import { formMatcher, formsOf } from '../../src/discovery/page-patterns.js';
import { patternTest } from '../../src/discovery/patterns.js';
import { declarationsIn } from '../../src/explain/style-text.js';
import { logger } from '../../src/messages/logger.js';
import { parseLenientJson } from '../../src/text/lenient-json.js';
import { folderWith } from '../support/folders.js';
import { fuzz, shapesOf, tryParser } from './inputs.js';
import { PARSERS } from './parsers.js';

const warn = vi.spyOn(logger, 'warn').mockImplementation(() => undefined);
afterAll(() => warn.mockRestore());

// Nothing is timed here. At this length, a parser that takes cubic time or worse would simply never end.
test.sequential.for(Object.keys(PARSERS))('%s: any input is read or refused', async (name) => {
  const [parser, folder] = [PARSERS[name], folderWith()];
  await expect(fuzz(parser, folder, { seed: 1, numRuns: 100 })).resolves.toBeUndefined();
  for (const shape of shapesOf(parser, 1, 5))
    await expect(tryParser(parser, shape.ofSize(10_000), folder), shape.name).resolves.toBeUndefined();
});

test('several parameters in a segment fit the same paths as the plain regular expression', () => {
  const segment = fc.string({ unit: fc.constantFrom('a', '-', '_'), maxLength: 9 });
  const [fitsPattern, formsAt] = [patternTest('/:x-:y-_-:z'), formMatcher(['/[x]-[y][z]_/[w]'])];
  fc.assert(
    fc.property(segment, (text) => {
      expect(fitsPattern(`/${text}`)).toBe(/^.+-.+-_-.+$/.test(text));
      expect(formsAt(`/${text}/a`).length > 0).toBe(/^.+-.+.+_$/.test(text));
    }),
    { seed: 1, numRuns: 2000, examples: [['a-a-a-_-a'], ['a--aa_']] },
  );
});

test('what would multiply without end is refused or passed over', () => {
  expect(() => formsOf('/a?'.repeat(40))).toThrow('has more than 12 optional parts');
  const found = declarationsIn(`${'a, && {'.repeat(60)} top: 0 ${'}'.repeat(60)} b { top: 0 }`, 'a.scss');
  expect(found.map(({ selectors }) => selectors)).toEqual([[], ['b']]);
});

test('JSON that ends inside a comment or a string is refused', () => {
  for (const text of ['{} /* a', '["a", "b']) expect(() => parseLenientJson(text)).toThrow(SyntaxError);
});

test('front matter with a repeated key is refused, at any depth', async () => {
  for (const fields of ['a: 1\na: 2', 'a:\n  - b: 1\n    b: 2'])
    await expect(parseFrontMatter(`---\n${fields}\n---\n`, 'a.md')).rejects.toThrow('duplicated mapping key');
});
