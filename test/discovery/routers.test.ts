import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { unpublishedReason } from '../../src/content/publishing.js';
import { folderWith } from '../support/folders.js';
import { openSite, takeOutput } from '../support/pipeline.js';
import { never, page, serve, withStatus } from '../support/server.js';
import { spellingsOf } from '../support/spellings.js';

const pathsOf = (routes) => routes.map(({ path, error }) => error ?? path);

describe('json', () => {
  const fromReply = async (reply, source = { property: 'id' }) => {
    const server = await serve({ '/users': reply });
    const site = await openSite({
      baseUrl: server.url,
      timeout: 6000,
      routes: { '/': {}, '/user/:id': { type: 'json', id: { url: `${server.url}/users`, ...source } } },
    });
    return {
      paths: pathsOf(await site.discover()).slice(1),
      asked: server.requests.filter(({ url }) => url === '/users').length,
    };
  };

  test('fills nested parameters, follows next links, encodes values and asks for each URL once', async () => {
    const server = await serve({
      '/users': withStatus(200, '[{"user":{"id":"a b/c"}}]', {
        link: '</users>; rel="first", </users?page=2>; rel="next"',
      }),
      '/users?page=2': '{"data":[{"user":{"id":7}}],"total":2}',
      '/users/a%20b%2Fc/posts': '["x"]',
      '/users/7/posts': '[]',
      '/tabs': '{"a":["one"],"b":["two"]}',
    });
    const config = {
      type: 'json',
      userId: { url: '/users', property: 'user.id', headers: { authorization: 'Bearer secret-token' } },
      postId: { url: `${server.url}/users/\${userId}/posts` },
      tab: { url: '/tabs', resultsHandler: ({ a, b }) => [...a, ...b] },
    };
    const site = await openSite({ baseUrl: server.url, routes: { '/u/:userId/:postId/:tab': config } });
    expect(pathsOf(await site.discover())).toEqual(['/u/a b%2Fc/x/one', '/u/a b%2Fc/x/two']);
    const asked = server.requests.slice(1);
    expect([asked.length, asked[1].headers.authorization]).toEqual([5, 'Bearer secret-token']);
  });

  test.for(spellingsOf('[\n{"id":"café"}\n]'))('a reply in %s gives the same routes', async ([, bytes]) =>
    expect((await fromReply(bytes)).paths).toEqual(['/user/café']),
  );

  test.for([
    [
      'a row without the property',
      '[{"id":0},{"name":"x"}]',
      ['/user/0', /Row 2 of http.*\/users has no value for the property "id"/],
      1,
    ],
    ['another letter case', '{"Items":[{"ID":1}],"links":[]}', ['/user/1'], 1],
    ['an id too large for a number', '[{"id":12345678901234567890}]', [/too large/], 1],
    ['two lists', '{"a":[],"b":[]}', [/several lists \(a, b\)/], 1],
    ['HTML', page('Sign in'), [/\/users is not JSON: it is HTML/], 1],
    ['404', undefined, [/\/users: it answered with status 404/], 1],
    ['500', withStatus(500), [/status 500 \(tried 3 times\)/], 3],
    [
      '429 with a long wait',
      withStatus(429, '', { 'retry-after': '3600' }),
      [/status 429 and asks to wait 3600 s/],
      1,
    ],
    ['no answer', never, [/\/users: timeout/], 1],
  ])('%s', async ([, reply, expected, asked]) =>
    expect(await fromReply(reply)).toEqual({
      paths: expected.map((text) => expect.stringMatching(text)),
      asked,
    }),
  );

  test('a short 429 is waited out', async () => {
    let refusals = 1;
    const reply = (request, response) =>
      refusals-- > 0 ? withStatus(429, '', { 'retry-after': '0.1' })(request, response) : '[{"id":1}]';
    expect(await fromReply(reply)).toEqual({ paths: ['/user/1'], asked: 2 });
  });

  test('an empty list is a warning with its URL', async () => {
    expect((await fromReply('[]')).paths).toEqual([]);
    expect(takeOutput()).toMatch(/\/users gave an empty list/);
  });
});

describe('contentFolder', () => {
  const fromFolder = async (files, prepare) => {
    const home = folderWith({
      'site/index.html': '',
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`blog/${name}`, text])),
    });
    prepare?.(`${home}/blog`);
    return (
      await openSite(
        {
          serve: { dir: 'site' },
          routes: { '/blog/:slug': { type: 'contentFolder', slug: { folder: './blog' } } },
        },
        home,
      )
    ).discover();
  };

  test('gives a route for each file, with its front matter', async () => {
    const routes = await fromFolder({
      '2024/first.MD': '---\ntitle: First\ntags: [a]\n---\nText',
      'second.adoc': '+++\nslug = "a b/c?"\nslugs = ["other"]\n+++\nText',
      'year.html': '---\nslug: 2024\nslugs: [007]\n---\n',
      'draft.md': '---\nPublished: No\n---\nText',
      'future.md': '---\npublish date: 2999-01-01\n---\nText',
      'empty.md': ' \n',
      'photo.jpg': 'x',
    });
    expect(pathsOf(routes)).toEqual([
      '/blog/2024/first',
      '/blog/a_b_c_',
      '/blog/other',
      '/blog/2024',
      '/blog/007',
    ]);
    expect(routes[0]).toMatchObject({
      label: 'First',
      discoveredVia: 'contentFolder',
      data: { title: 'First', tags: ['a'], sourceFile: 'first.MD' },
    });
    expect(takeOutput()).toMatch(
      /empty\.md \(empty\).*photo\.jpg \(no file handler[^]*draft\.md \(published: false\).*future\.md \(to be published/,
    );
  });

  test.for(spellingsOf('---\ntitle: Déjà vu\nslug: café\n---\n# Text\n'))(
    'a file in %s gives the same route',
    async ([, bytes]) =>
      expect(await fromFolder({ 'post.md': bytes })).toMatchObject([
        { path: '/blog/café', data: { title: 'Déjà vu' } },
      ]),
  );

  test.for([
    [{ 'a.md': '---\ntitle: A\ntags: [a\nb: c: d\n---\n' }, /a\.md:[345]: the front matter is broken/],
    [{ 'a.md': '+++\na = 1\nb = \n+++\n' }, /a\.md:3: the front matter is broken/],
    [{ 'a.md': '---\ntitle: A\nText' }, /a\.md:1: the front matter is never closed/],
    [{ 'a.md': '---\nslug: ..\n---\n' }, /a\.md: the slug "\.\." cannot/],
    [
      { 'a.md': 'One', 'b.md': '---\nslug: a\n---\nTwo' },
      /Two files give the route \/blog\/a: .*a\.md and .*b\.md/,
    ],
  ])('%j is an error, and the other files still count', async ([files, message]) =>
    expect(pathsOf(await fromFolder({ ...files, 'fine.md': 'Text' }))).toEqual([
      '/blog/fine',
      expect.stringMatching(message),
    ]),
  );

  test('a symlink loop is skipped', async () => {
    const loops = (folder) =>
      ['.', '..', 'link2'].forEach((target, index) => fs.symlinkSync(target, `${folder}/link${index}`));
    expect(pathsOf(await fromFolder({ 'a.md': 'Text' }, loops))).toEqual(['/blog/a']);
  });

  const now = Date.parse('2030-06-15T12:00:00Z');
  const stateOn = (publishDate) => (unpublishedReason({ publishDate }, 'a.md', now) ? 'future' : 'past');

  test.for([
    '2030-06-16',
    '2030/6/16',
    '16.06.2030',
    '16/06/2030',
    '6/16/2030',
    '6/16/30',
    '20300616',
    'June 16th, 2030',
    '16 Jun 2030',
    '16-Jun-2030',
    '2030-06-15 13:00',
    '2030-06-15T12:30:00.000Z',
    '2030-06-15T08:00:00-05:00',
    '01/02/2031',
  ])('%s is in the future', (date) => expect(stateOn(date)).toBe('future'));
  test.for([
    '2030-06-15',
    '01.07.2029',
    '01/02/2030',
    'Sat, 15 Jun 2030 11:00:00 GMT',
    '2030-06-15T13:00:00+02:00',
  ])('%s is in the past', (date) => expect(stateOn(date)).toBe('past'));
  test.for([
    ['01/09/2030', 'is ambiguous'],
    ['soon 1', 'is not a date'],
    ['2030-02-31', 'is not a date'],
  ])('%s %s', ([date, message]) => expect(() => stateOn(date)).toThrow(message));
});

test('ignored drops what any source finds, and a parameter with no router is a failing route', async () => {
  const home = folderWith({ 'site/index.html': '', 'site/admin/users/index.html': '' });
  const site = await openSite(
    { serve: { dir: 'site' }, routes: { '/admin/:page': { type: 'ignored' } }, extraRoutes: ['/user/:id'] },
    home,
  );
  expect(pathsOf(await site.discover())).toEqual([
    '/',
    expect.stringContaining('The parameter :id in /user/:id is unfilled'),
  ]);
});
