import { expect, test } from 'vitest';
import { readingTime } from './reading-time.js';

test('rounds up to whole minutes', () => expect(readingTime(620)).toBe(4));
