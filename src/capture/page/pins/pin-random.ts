import { wrap } from '../dom/natives.js';

/** A counter with a large odd step, scrambled by two rounds of multiply and shift. */
function generator(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const first = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
    return ((second ^ (second >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function pinRandom(seed: number): void {
  Math.random = generator(seed);
  // A stream of its own, so that making an id does not shift what `Math.random` gives next.
  const next = generator(~seed);
  wrap(Crypto.prototype, 'getRandomValues', (original) => {
    const array = original() as ArrayBufferView;
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    bytes.forEach((_, index) => (bytes[index] = next() * 256));
    return array;
  });
  wrap(Crypto.prototype, 'randomUUID', () =>
    'xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx'.replace(/x/g, () => Math.floor(next() * 16).toString(16)),
  );
}
