import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formMatcher, formsOf } from '../../src/discovery/page-patterns.js';
import { untestedPatterns } from '../../src/discovery/untested-patterns.js';

const untested = (pages, paths, baseUrl?) =>
  untestedPatterns(pages.split(' '), paths.split(' '), { baseUrl, isSettled: () => false }).join(' ');

test.for([
  ['/blog/[slug]', '/blog/a', ''],
  ['/blog/[slug]', '/blog/a/', ''],
  ['/blog/[slug]', '/blog/a/index.html', ''],
  ['/blog/[slug]', '/blog/a?from=/x/y#top', ''],
  ['/blog/[slug]', '/blog /blog/ /blog/index.html /blog/a/b /blogs/a', '/blog/:slug'],
  ['/blog/[slug]', 'https://example.com/blog/a', '/blog/:slug'],
  ['/blog/[slug] /blog/new', '/blog/new /blog/new/ /blog/new.html /blog/new?a', '/blog/:slug'],
  ['/blog/[slug] /[a]/[b] /[...all]', '/blog/a', '/:a/:b /:all'],
  ['/[slug]', '/ /404.html /404/ /_not-found.html', '/:slug'],
  ['/docs/[...path]', '/docs/a/b/c', ''],
  ['/docs/[...path] /docs', '/docs', '/docs/:path'],
  ['/docs/[...path] /docs/[...path]/edit', '/docs/a/b/edit', '/docs/:path'],
  ['/docs/[[...path]]', '/docs', ''],
  ['/[[lang]]/p/[id]', '/de/p/1', ''],
  ['/[[lang]]/p/[id]', '/', '/p/:id'],
  ['/post-[id] /[slug]', '/post-1', '/:slug'],
  ['/post-[id]', '/post- /posts', '/post-:id'],
  ['/v[a].[b]', '/v1x2', '/v:a.:b'],
  ['/%D0%B1/[id]', '/б/1', ''],
  ['/#/user/[id] /[a]/[b]/[c]', '/#/user/1?tab=a', '/:a/:b/:c'],
  ['/#/user/[id]', '/user/1', '/#/user/:id'],
])('of the pages %s, the routes %s leave "%s" untested', ([pages, paths, expected]) =>
  expect(untested(pages, paths)).toBe(expected),
);

test.for(['/blog/a', '/docs/blog/a'])('%s is an instance below a base path', (path) =>
  expect(untested('/blog/[slug] /[a]/[b]/[c]', path, 'http://site/docs/')).toBe('/:a/:b/:c'),
);

test('optional parts give every form', () =>
  expect(formsOf('/en?/p-[[id]]')).toEqual(['/p-', '/p-[id]', '/en/p-', '/en/p-[id]']));

test('a filled form fits it, and no longer does once its path is a page of its own', () => {
  const word = fc.stringMatching(/^[a-cé+$(][a-c.é+$( -]{0,3}$/);
  const segment = fc.oneof(
    word.map((text) => [text, text]),
    word.map((value) => ['[p]', value]),
    fc.tuple(word, word).map(([text, value]) => [`${text}[p]`, text + value]),
    fc.array(word, { minLength: 1, maxLength: 3 }).map((values) => ['[...p]', values.join('/')]),
  );
  const property = fc.property(
    fc.array(segment, { minLength: 1, maxLength: 4 }),
    fc.constantFrom('', '/', '/index.html', '?a=/b', '#c'),
    (segments, ending) => {
      const [form, path] = [0, 1].map((side) => `/x/${segments.map((pair) => pair[side]).join('/')}`);
      expect(formMatcher([form, '/[...all]'])(encodeURI(path) + ending)).toEqual([form]);
      expect(formMatcher([form, path])(path + ending)).toEqual([path]);
      expect(formMatcher([form])(`/y${path}`)).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
