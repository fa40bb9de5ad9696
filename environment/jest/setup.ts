// Runs inside Jest's sandbox, before each test file.
import { matchers } from '../../matchers/index.js';

(globalThis as unknown as { expect: { extend(more: object): void } }).expect.extend(matchers);
