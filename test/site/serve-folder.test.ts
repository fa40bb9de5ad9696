import fs from 'node:fs';
import { get } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { serveFolder } from '../../src/site/serve-folder.js';
import { folderWith } from '../support/folders.js';

const home = folderWith({
  'secret.txt': 'Secret',
  'site-2/x.txt': 'Secret',
  'site/.env': 'Secret',
  'site/index.html': 'Shell',
  'site/a b.html': 'Spaced',
  'site/100%.html': 'Percent',
  'site/docs/index.html': 'Docs',
});
fs.symlinkSync(`${home}/secret.txt`, `${home}/site/link.txt`);
const [plain, spa, based] = await Promise.all(
  [{}, { spa: true }, { base: '/app/' }].map((options) => serveFolder({ dir: `${home}/site`, ...options })),
);
afterAll(() => Promise.all([plain, spa, based].map((site) => site.close())));

/** `fetch` would tidy the path before sending it. */
const ask = ({ baseUrl }, path, headers = {}) =>
  new Promise((resolve) =>
    get(baseUrl, { path, headers }, async (response) =>
      resolve(`${response.statusCode} ${response.headers.location ?? (await response.toArray()).join('')}`),
    ),
  );

test.for([
  [plain, '/', '200 Shell'],
  [plain, '/a%20b', '200 Spaced'],
  [plain, '/100%25.html', '200 Percent'],
  [plain, '/docs?a', '302 /docs/?a'],
  [plain, '/missing', '404 Not found'],
  [spa, '/user/7', '200 Shell'],
  [spa, '/missing.js', '404 Not found'],
  [based, '/app/docs/', '200 Docs'],
  [based, '/docs/', '404 Not found'],
])('%#: answers', async ([site, path, answer]) => expect(await ask(site, path)).toBe(answer));

test.for([
  '/../secret.txt',
  '/%2e%2e/secret.txt',
  '/..%2fsecret.txt',
  '/..%2fsite-2/x.txt',
  '/..%5csecret.txt',
  '/link.txt',
  '/.env',
  '/%00',
])('%s is not served', async (path) => expect(await ask(plain, path)).toBe('404 Not found'));

test('ranges are served, which video needs', async () =>
  expect(await ask(plain, '/', { range: 'bytes=1-2' })).toBe('206 he'));
