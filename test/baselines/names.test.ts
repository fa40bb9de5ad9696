import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { baselineName, isBaselinePath } from '../../src/baselines/names.js';
import { isSameRoute, normalizePath, pathOf, pathOfFile, urlOf } from '../../src/model/route-path.js';

const nameOf = (subject, kind = 'route') =>
  baselineName({ kind, subject, viewport: '375', browser: 'chromium' });
const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'a/.% ?#\\25Fб:') }),
);

describe('baseline names', () => {
  test('are distinct for look-alike routes, also where letter case does not count', () => {
    const paths = [
      '/a/b',
      '/a-b',
      '/a_b',
      '/a?b',
      '/',
      '/index',
      '/About',
      '/about',
      '/ホーム',
      '/con',
      '/../x',
      `/${'x'.repeat(300)}`,
      `/${'x'.repeat(301)}`,
    ];
    expect(
      new Set(
        [...paths.map((path) => nameOf(path)), nameOf('/about', 'name')].map((name) => name.toLowerCase()),
      ).size,
    ).toBe(paths.length + 1);
  });

  test('are readable, and stay as released', () => {
    expect(['/', '/blog/Hello World', '/ホーム'].map((path) => nameOf(path))).toEqual([
      'index-5707b0934a/375-chromium.png',
      expect.stringMatching(/^blog-hello-world-[\da-f]{10}\/375-chromium\.png$/),
      expect.stringMatching(/^ホーム-[\da-f]{10}\//),
    ]);
  });

  test('are valid on every system, whatever the route', () => {
    fc.assert(
      fc.property(anyText, (subject) => {
        const name = nameOf(subject);
        expect(isBaselinePath(`linux/${name}`)).toBe(true);
        expect(name).not.toMatch(/[<>:"\\|?*\p{Cc}]|\.\.|^[.\s]/u);
        expect(Buffer.byteLength(name.split('/')[0])).toBeLessThan(255);
      }),
    );
  });
});

describe('route paths', () => {
  test.for([
    ['/a b', '/a%20b'],
    ['/a%20b', '/a%20b'],
    ['/100%', '/100%25'],
    ['/100%25', '/100%25'],
    ['/блог', '/%D0%B1%D0%BB%D0%BE%D0%B3'],
    ['/%d0%b1%d0%bb%d0%be%d0%b3', '/%D0%B1%D0%BB%D0%BE%D0%B3'],
    ['/a%2Fb?q=1#/c', '/a%2Fb?q=1#/c'],
    ['about', '/about'],
    ['/../x', '/x'],
    ['//other.test/x', '/other.test/x'],
    ['/docs/a', '/a'],
  ])('%s is encoded once, under the base', ([path, encoded]) =>
    expect(urlOf(path, 'http://site/docs/')).toBe(`http://site/docs${encoded}`),
  );

  test('have one spelling, and never leave the site', () => {
    fc.assert(
      fc.property(anyText, (text) => {
        const path = normalizePath(`/${text}`);
        expect(normalizePath(path)).toBe(path);
        expect(urlOf(path, 'http://site/docs/')).toMatch(/^http:\/\/site\/docs(\/|$|[?#])/);
      }),
    );
  });

  test("lead back to a file's name", () => {
    const name = fc.string({ unit: fc.constantFrom(...'a% ?#25Fб+&'), minLength: 1 });
    fc.assert(
      fc.property(
        name,
        (file) => decodeURIComponent(new URL(urlOf(pathOfFile(file), 'http://site')).pathname) === `/${file}`,
      ),
    );
  });

  test('are relative to the base, unless that would be misread', () => {
    const paths = ['/docs/a', '/docs', '/docs/docs/a', '/docsx'].map((path) =>
      pathOf(`http://site${path}`, 'http://site/docs/'),
    );
    expect(paths).toEqual(['/a', '/', '/docs/docs/a', undefined]);
  });

  test.for([
    ['/a', '/a/', true],
    ['/a', '/a.html', true],
    ['/a/index.html', '/a?page=1', true],
    ['/', '/#/', true],
    ['/a', '/login', false],
    ['/#/a', '/#/login', false],
  ])('%s ending at %s', ([wanted, landed, same]) =>
    expect(isSameRoute(`http://site${wanted}`, `http://site${landed}`)).toBe(same),
  );
});
