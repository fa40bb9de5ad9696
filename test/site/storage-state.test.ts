import { expect, test } from 'vitest';
import { resolveConfig } from '../../src/config/resolve.js';
import { redact } from '../../src/messages/secrets.js';
import { loadStorageState } from '../../src/site/storage-state.js';
import { folderWith } from '../support/folders.js';
import { spellingsOf } from '../support/spellings.js';

const COOKIE = { name: 'sid', value: 'abc', domain: 'site.test' };
const load = (content) => {
  const home = folderWith({ 'auth.json': Buffer.isBuffer(content) ? content : JSON.stringify(content) });
  return loadStorageState(
    resolveConfig(
      { baseUrl: 'http://site.test', thirdParty: 'block', auth: { storageState: 'auth.json' } },
      home,
    ),
  );
};

test.for(spellingsOf(JSON.stringify([COOKIE], null, 2)))(
  'a bare list of cookies is read, saved as %s',
  async ([, bytes]) =>
    expect(await load(bytes)).toMatchObject({
      cookies: [{ ...COOKIE, path: '/', expires: -1 }],
      origins: [],
    }),
);

test("cookies are read in other tools' forms, and an origin needs no localStorage", async () => {
  const cookies = [
    { ...COOKIE, expirationDate: 4e9, sameSite: 'no_restriction', secure: true },
    { name: 'b', value: '', url: 'http://site.test/', expires: 4e12, sameSite: 'unspecified' },
  ];
  expect(await load({ cookies, origins: [{ origin: 'http://site.test/' }] })).toMatchObject({
    cookies: [
      { expires: 4e9, sameSite: 'None' },
      { domain: 'site.test', expires: 4e9, sameSite: 'Lax' },
    ],
    origins: [{ origin: 'http://site.test', localStorage: [] }],
  });
});

test.for([
  [{ token: 'x' }, 'neither "cookies" nor "origins"'],
  [Buffer.from('sid=abc'), 'it is not JSON'],
  [{ cookies: {} }, '"cookies" is not a list'],
  [[{ name: 'sid', value: 'abc' }], 'the cookie "sid" needs'],
  [[{ ...COOKIE, value: 'a;b' }], 'semicolon'],
  [[{ ...COOKIE, name: '__Host-sid' }], 'must be "secure"'],
  [[{ ...COOKIE, domain: 'site.test:80' }], 'more than a host name'],
  [[{ ...COOKIE, expires: 1 }], 'have expired'],
  [[{ ...COOKIE, domain: 'localhost' }], 'it is for localhost, and the site is at http://site.test'],
  [{ origins: [{ origin: 'site.test' }] }, 'has no URL'],
])('%j is refused with its cause', ([content, cause]) => expect(load(content)).rejects.toThrow(cause));

test('tokens inside a stored value are secrets, and its settings are not', async () => {
  const inner = {
    refreshToken: 'shortish-one',
    id: 'a1b2c3d4e5f6a7b8c9',
    theme: 'high-contrast-dark',
    home: '/reports/2024/summary',
  };
  await load([{ ...COOKIE, value: encodeURIComponent(JSON.stringify({ user: JSON.stringify(inner) })) }]);
  expect(redact(Object.values(inner).join(' '))).toBe(
    '[secret] [secret] high-contrast-dark /reports/2024/summary',
  );
});
