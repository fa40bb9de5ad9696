// Files in the forms in which people and their tools save them.
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { crawl } from '../../src/discovery/crawl.js';
import { parseSitemap } from '../../src/discovery/parse-sitemap.js';
import { folderAnswers } from '../../src/site/folder-answers.js';
import { parseJson } from '../../src/site/http-get.js';
import { loadStorageState } from '../../src/site/storage-state.js';
import { decodeText } from '../../src/text/decode-text.js';
import { folderWith } from '../support/folders.js';
import { takeOutput } from '../support/pipeline.js';
import { spellingsOf } from '../support/spellings.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const MIXED = Buffer.concat([Buffer.from('Déjà 日本 '), latin1('café')]);

test.for(spellingsOf("// Notes\nexport default { routes: ['/café'] };\n"))(
  'a config in %s',
  async ([, bytes]) =>
    expect((await loadConfig(folderWith({ 'routeproof.config.ts': bytes }))).routes).toEqual(['/café']),
);

test('a stray byte does not garble the rest of a UTF-8 file', () => {
  expect(decodeText(MIXED, 'a.md')).toBe('Déjà 日本 café');
  expect(takeOutput()).toContain(
    'a.md is not valid UTF-8, so its encoding was taken to be UTF-8 and Windows-1252',
  );
});

test.for([
  ['a.html', '<script charset="utf-8"></script>é', 'utf-8'],
  ['a.html', '<!-- <meta charset="latin1"> -->é', 'utf-8'],
  ['a.html', '<meta http-equiv="Content-Type" content="text/html; charset=iso-8859-1">', undefined],
  ['a.html', latin1(`${' '.repeat(1024)}<meta charset=iso-8859-2>é`), 'iso-8859-2'],
  ['a.html', Buffer.from('<p>é', 'utf16le'), 'utf-16le'],
  ['a.html', latin1('<p>café'), 'windows-1252', /a\.html .* served as Windows-1252/],
  ['a.html', latin1('<meta charset="utf-8">café'), 'utf-8', /a\.html .* bytes of another encoding/],
  ['a.html', MIXED, 'utf-8', /bytes of another encoding/],
  ['a.js', 'script.charset = "é"', 'utf-8'],
  ['a.css', latin1('@charset "iso-8859-1"; /* é */'), undefined],
])('served file %#, %s, gets its encoding', ([name, bytes, charset, warning = /^$/]) => {
  takeOutput();
  const answer = folderAnswers({ dir: folderWith({ [name]: bytes }) });
  const { headers } = answer({ url: `http://site/${name}`, method: 'GET', headers: {} });
  expect([headers['content-type'].split('charset=')[1], takeOutput()]).toEqual([
    charset,
    expect.stringMatching(warning),
  ]);
});

test("a crawl says when a running site's links are garbled", async () => {
  const links = ['caf\uFFFD', 'cafÃ©', 'café'].map((name) => `http://localhost/${name}`);
  await crawl({
    baseUrl: 'http://localhost',
    visit: async (url) => ({ url, links }),
    prepare: async () => undefined,
    isExcluded: () => false,
    keyOf: (path) => path,
  });
  expect(takeOutput()).toMatch(/2 links with garbled letters.*wrong encoding/);
});

test.for([
  '// Note\n[{"a": "//x, ]"}, /* Two */ {"a": null,},]',
  '{"a": "//x, ]"}\n{"a": null}\n',
  ')]}\',\n[{"a": "//x, ]"}, {"a": NaN}]',
  '```json\n[{"a": "//x, ]"}, {"a": -Infinity}]\n```\n',
])('the JSON reply %j', (text) =>
  expect(parseJson(Buffer.from(text), 'It')).toEqual([{ a: '//x, ]' }, { a: null }]),
);

test.for([
  '# Pages\nhttp://a.test/x\n# More\n',
  'URL\r\n"http://a.test/x"\r\n',
  '<!-- Cached -->\n<?xml version="1.0"?><urlset><url><loc>http://a.test/x</loc></url></urlset>',
])('the sitemap %j', (text) =>
  expect(parseSitemap(Buffer.from(text), 'It').pages).toEqual(['http://a.test/x']),
);

describe('a login state', () => {
  const load = (text) => loadStorageState({ auth: { storageState: `${folderWith({ auth: text })}/auth` } });

  test('may have comments, and numbers and flags as text', async () => {
    const cookie = { name: 'a', value: 'b', domain: ' A.test ', expires: '4102444800', secure: 'false' };
    expect((await load(`// Mine\n[${JSON.stringify(cookie)},]`)).cookies).toMatchObject([
      { domain: 'a.test', expires: 4_102_444_800, secure: false },
    ]);
  });

  test.for([
    ['', 'but empty'],
    ['a.test\tFALSE\t/\tFALSE\t0\ta\tb', 'but a cookies.txt'],
    ['{\n"a": 1\n"b"', 'on line 3'],
  ])('%j is refused with the cause', ([text, cause]) => expect(load(text)).rejects.toThrow(cause));
});
