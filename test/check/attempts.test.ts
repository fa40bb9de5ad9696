import { describe, expect, test } from 'vitest';
import { attemptUntilSure, firstAttemptOptions } from '../../src/check/attempts.js';

/** Makes the first attempt as `examine` does, and then as many retries as `attemptUntilSure` asks for. */
async function decide({ reference, capture, threshold = 0, mayBeSaved = false, mustBeSaved = false }) {
  const first = await capture(firstAttemptOptions(reference, threshold, false));
  return attemptUntilSure({
    reference,
    first,
    firstComparison: reference && (await fakeCompare(reference, first)),
    retry: capture,
    compare: fakeCompare,
    compareAttempts: fakeCompare,
    mayBeSaved,
    mustBeSaved,
  });
}

/** What a page has off screen: one run of text, which a visitor reaches by scrolling unless `isReachable` is false. */
function offScreenOf(text, { isReachable = true, ...rest } = {}) {
  const contents = [{ selector: 'p', text, reason: 'clipped', shown: 0, isReachable }];
  return { textHash: text, contents, containers: [], bars: [], scrolling: 'none', ...rest };
}

/** A complete attempt, or a reference. `pixels` stands for the PNG; `fakeCompare` says how those relate. */
function shot(pixels, rest = {}) {
  return { png: Buffer.from(pixels), snapshot: {}, offScreen: offScreenOf('text'), maskSizes: [], ...rest };
}

const showing = (pixels, text, options) => shot(pixels, { offScreen: offScreenOf(text, options) });
/** A first attempt that left out the elements, as one does that is expected to match. */
const quick = (pixels, rest) => shot(pixels, { snapshot: undefined, ...rest });
/** A first attempt that has only the hash of its text. */
const hashOnly = (pixels, text) => quick(pixels, { offScreen: offScreenOf(text, { contents: undefined }) });
/** A reference of release 1.0, or a screenshot of one screen. */
const pixelsOnly = (pixels) => shot(pixels, { offScreen: undefined });
/** An attempt whose page never held still: the screenshot before its last one was `previous`. */
const moving = (previous, pixels) => shot(pixels, { previous: Buffer.from(previous) });
/** An attempt in which a font or an image arrived before the scripts had run ('met'), or could have. */
const raced = (pixels, mediaRace, rest) => shot(pixels, { mediaRace, ...rest });

/** "A" and "B" differ. "A" and "a" differ within the threshold. "A" and "A2" are other bytes for the same pixels. */
async function fakeCompare(before, after) {
  const [from, to] = [before, after].map(({ png }) => png.toString()[0]);
  const [was, is] = [before, after].map(({ offScreen }) => offScreen?.contents?.[0]);
  const hasOtherText = was !== undefined && is !== undefined && was.text !== is.text;
  const share = from === to ? 0 : 0.01;
  return {
    share,
    fails: from.toUpperCase() !== to.toUpperCase() || (hasOtherText && is.isReachable),
    warnings: hasOtherText && !is.isReachable ? ['Hidden text has changed'] : [],
  };
}

/** Hands out `attempts` in order. `calls` has the options of each. */
async function play({ attempts, ...situation }) {
  const calls = [];
  const capture = async (options) => {
    if (calls.length === attempts.length) throw new Error(`The row has no attempt ${calls.length + 1}`);
    calls.push(options);
    return attempts[calls.length - 1];
  };
  return { outcome: await decide({ ...situation, capture }), calls };
}

const [A, B, C] = ['A', 'B', 'C'].map((pixels) => () => shot(pixels));
const FINDING = { inspection: { axe: [{ key: 'contrast' }] } };

// A row is: the situation, its settings, the attempts, the outcome, how many attempts are made, and which one is kept.
// prettier-ignore
const OUTCOMES = {
  'with no reference': [
    ['a retry agrees', {}, [A(), A()], 'no-reference', 2, 2],
    ['a retry differs within the threshold', {}, [A(), shot('a')], 'no-reference', 2, 2],
    ['only the first attempt is odd', {}, [B(), A(), A(), A()], 'no-reference', 4, 2],
    ['every screenshot is another', {}, [A(), B(), C()], 'unstable', 3, 3],
    ['two retries agree by chance', {}, [A(), B(), B(), A()], 'unstable', 4, 4],
    ['the page moves during the retry', {}, [A(), moving('B', 'A')], 'unstable', 2, 2],
    ['the page moves during a later retry', {}, [B(), A(), moving('B', 'A')], 'unstable', 3, 3],
    ['the page moves within the threshold', {}, [A(), moving('a', 'A')], 'no-reference', 2, 2],
    ['the retry has the hash of the first text', {}, [hashOnly('A', 'text'), A()], 'no-reference', 2, 2],
    ['the retry has other text, which then stays', {}, [hashOnly('A', 'odd'), A(), A(), A()], 'no-reference', 4, 2],
    ['the text off screen keeps changing', {}, [hashOnly('A', '1'), showing('A', '2'), showing('A', '3')], 'unstable', 3, 3],
    ['the screenshots are of one screen', {}, [pixelsOnly('A'), pixelsOnly('A')], 'no-reference', 2, 2],
  ],
  'when the first attempt matches the reference': [
    ['it has the same bytes', { reference: A() }, [quick('A')], 'same', 1, 1],
    ['it has the same pixels in other bytes', { reference: A() }, [quick('A2')], 'same', 1, 1],
    ['it differs within the threshold, and is complete', { reference: A() }, [shot('a')], 'within-threshold', 1, 1],
    ['it differs within the threshold, and lacks its elements', { reference: A() }, [quick('a'), shot('a')], 'within-threshold', 2, 2],
    ['it differs within the threshold, and lacks its text', { reference: A() }, [showing('a', 'text', { contents: undefined }), shot('a')], 'within-threshold', 2, 2],
    ['it differs within the threshold, and is of one screen', { reference: pixelsOnly('A') }, [quick('a', { offScreen: undefined })], 'within-threshold', 1, 1],
    ['hidden text has changed', { reference: A() }, [quick('A', { offScreen: offScreenOf('no-reference', { isReachable: false }) }), A()], 'same', 2, 2],
    ['it is to replace the reference, and is complete', { reference: A(), mustBeSaved: true }, [A()], 'same', 1, 1],
    ['it is to replace the reference, and is not complete', { reference: A(), mustBeSaved: true }, [quick('A'), A()], 'same', 2, 2],
    ['it could be saved, and has nothing new', { reference: A(), mayBeSaved: true }, [quick('A')], 'same', 1, 1],
    ['it could be saved, and has other findings', { reference: A(), mayBeSaved: true }, [quick('A', FINDING), A()], 'same', 2, 2],
    ['it cannot be saved, and has other findings', { reference: A() }, [quick('A', FINDING)], 'same', 1, 1],
    ['the retry that completes it differs, and stays so', { reference: A() }, [quick('a'), B(), B(), B()], 'different', 4, 2],
    ['the page moved within the threshold', { reference: A() }, [moving('a', 'A')], 'same', 1, 1],
    ['the page moved, and holds still in the retry', { reference: A() }, [moving('B', 'A'), A()], 'flaky', 2, 2],
    ['the page moved, and moves in the retry', { reference: A() }, [moving('B', 'A'), moving('B', 'A')], 'unstable', 2, 2],
  ],
  'when the first attempt differs from the reference': [
    ['the retry has the same bytes', { reference: A() }, [B(), B()], 'different', 2, 2],
    ['the retry has the same pixels', { reference: A() }, [B(), shot('B2')], 'different', 2, 2],
    ['only text off screen differs, both times', { reference: A() }, [showing('A', 'new'), showing('A', 'new')], 'different', 2, 2],
    ['the retry matches', { reference: A() }, [B(), A()], 'flaky', 2, 2],
    ['the retries agree on another difference', { reference: A() }, [B(), C(), C(), C()], 'different', 4, 2],
    ['only the second retry matches', { reference: A() }, [B(), C(), A()], 'unstable', 3, 3],
    ['the last retry disagrees', { reference: A() }, [B(), C(), C(), B()], 'unstable', 4, 4],
    ['the retry matches, but its page moves', { reference: A() }, [B(), moving('B', 'A')], 'unstable', 2, 2],
    ['a font came early, and the retry matches', { reference: A() }, [raced('B', 'met'), A()], 'same', 2, 2],
    ['a font could have come early, and the retry matches', { reference: A() }, [raced('B', 'possible'), A()], 'flaky', 2, 2],
    ['a font came early, and a request failed only then', { reference: A() }, [raced('B', 'met', { problems: ['404'] }), A()], 'flaky', 2, 2],
    ['a font came early, and a request fails each time', { reference: A() }, [raced('B', 'met', { problems: ['404'] }), shot('A', { problems: ['404'] })], 'same', 2, 2],
    ['a font came early, and the retry differs too', { reference: A() }, [raced('B', 'met'), B()], 'different', 2, 2],
  ],
  'with a reference that holds only pixels': [
    ['the first attempt matches', { reference: pixelsOnly('A') }, [quick('A')], 'same', 1, 1],
    ['the text off screen could be saved, and is steady', { reference: pixelsOnly('A'), mayBeSaved: true }, [quick('A'), A()], 'same', 2, 2],
    ['the text off screen could be saved, and keeps changing', { reference: pixelsOnly('A'), mayBeSaved: true }, [quick('A'), showing('A', '2'), showing('A', '3')], 'unstable', 3, 3],
    ['there is nothing off screen to save', { reference: pixelsOnly('A'), mayBeSaved: true }, [hashOnly('A', 'text')], 'same', 1, 1],
    ['a font came early, and three retries match', { reference: pixelsOnly('A') }, [raced('B', 'met'), A(), A(), A()], 'same', 4, 2],
    ['only a retry that does not hold fonts back matches', { reference: pixelsOnly('A') }, [raced('B', 'possible'), B(), A()], 'same', 3, 3],
    ['a retry that does not hold fonts back differs too', { reference: pixelsOnly('A') }, [raced('B', 'possible'), B(), B()], 'different', 3, 2],
    ['fonts race, and the screenshot could be saved', { reference: pixelsOnly('A'), mayBeSaved: true }, [raced('B', 'possible'), B()], 'different', 2, 2],
    ['fonts race, and only the retries differ', { reference: pixelsOnly('A') }, [quick('a', { mediaRace: 'possible' }), B(), B(), B()], 'different', 4, 2],
    ['no fonts race, and the retry differs too', { reference: pixelsOnly('A') }, [B(), B()], 'different', 2, 2],
  ],
};

describe.for(Object.keys(OUTCOMES))('%s', (group) => {
  test.for(OUTCOMES[group])('%s', async ([, settings, attempts, kind, count, kept]) => {
    const { outcome, calls } = await play({ ...settings, attempts });
    expect({ kind: outcome.kind, count: calls.length, kept: attempts.indexOf(outcome.attempt) + 1 }).toEqual({
      kind,
      count,
      kept,
    });
  });
});

describe('an outcome', () => {
  test('that is flaky has the odd attempt, and how that differed', async () => {
    const attempts = [B(), A()];
    const { outcome } = await play({ reference: A(), attempts });
    expect(outcome.odd.attempt).toBe(attempts[0]);
    expect([outcome.odd.comparison.fails, outcome.comparison.fails]).toEqual([true, false]);
  });

  test.for([
    ['within one attempt', [A(), moving('C', 'A')], 'C'],
    ['between retries', [A(), B(), C()], 'B'],
  ])('that is unstable %s has the earlier screenshot', async ([, attempts, earlier]) => {
    expect((await play({ attempts })).outcome.earlier.toString()).toBe(earlier);
  });

  test.for([
    ['B', true],
    ['B2', false],
  ])(
    'of the screenshots B and %s tells whether the retry gave the same bytes',
    async ([pixels, isRepeated]) => {
      const { outcome } = await play({ reference: A(), attempts: [B(), shot(pixels)] });
      expect(outcome.isRepeated).toBe(isRepeated);
    },
  );
});

describe('the options of', () => {
  const hiddenImage = { text: '/a.png', image: 'hash', shown: 0 };
  const png = (pixels) => Buffer.from(pixels);

  // prettier-ignore
  test.for([
    ['no reference', {}, { describe: false, expected: undefined, offScreen: { knownContent: 'any' } }],
    ['a threshold', { reference: A(), threshold: 0.1 }, { describe: true, expected: png('A') }],
    ['a reference that holds only pixels', { reference: pixelsOnly('A') }, { offScreen: {} }],
    ['a reference with text', { reference: showing('A', 'text') }, { offScreen: { knownContent: 'text' } }],
    ['a hidden image', { reference: showing('A', 'text', { contents: [hiddenImage] }) }, { offScreen: {} }],
  ])('the first attempt, with %s', async ([, settings, options]) => {
    const { calls } = await play({ ...settings, attempts: [A(), A()] });
    for (const [name, value] of Object.entries(options)) expect(calls[0][name], name).toEqual(value);
  });

  // prettier-ignore
  test.for([
    ['a difference', { reference: A() }, B(), { describe: true, offScreen: {}, proveStill: false, earlier: png('B'), expected: undefined, holdsMedia: false }],
    ['a screenshot that could be saved', { mayBeSaved: true }, B(), { proveStill: true }],
    ['a page that moved', {}, moving('A', 'B'), { earlier: undefined }],
    ['masks', {}, shot('B', { maskSizes: [{ '.ad': [] }] }), { maskSizes: [{ '.ad': [] }] }],
    ['a race of fonts', {}, raced('B', 'possible'), { holdsMedia: true }],
    ["the reference's bytes", { reference: B(), mustBeSaved: true }, quick('B'), { expected: png('B') }],
    ['a difference from a reference that holds only pixels', { reference: pixelsOnly('A') }, B(), { expected: png('A') }],
  ])('a retry, after %s', async ([, settings, first, options]) => {
    const { calls } = await play({ ...settings, attempts: [first, B()] });
    for (const [name, value] of Object.entries(options)) expect(calls[1][name], name).toEqual(value);
  });

  test('the last retry for a reference that holds only pixels let fonts come as they will', async () => {
    const { calls } = await play({
      reference: pixelsOnly('A'),
      attempts: [raced('B', 'possible'), B(), A()],
    });
    expect(calls.map(({ holdsMedia }) => holdsMedia)).toEqual([undefined, true, false]);
  });
});
