import { expect, test } from 'vitest';
import { crawl } from '../../src/discovery/crawl.js';
import { pageKey } from '../../src/model/route-path.js';
import { takeOutput } from '../support/pipeline.js';

const baseUrl = 'http://site';
const at = (path) => new URL(path, baseUrl).href;

async function crawled(links, redirects) {
  takeOutput();
  const { paths } = await crawl({
    baseUrl,
    prepare: async () => {},
    visit: async (url) => ({
      url: at(redirects[new URL(url).pathname] ?? url),
      links: links.split(' ').map(at),
    }),
    isExcluded: (path) => path === '/private',
    keyOf: (path) => pageKey(at(path)),
  });
  return [paths.join(' '), takeOutput()];
}

test.for([
  ['/old', { '/old': '/about' }, '/ /about'],
  ['/a /about /old', { '/old': '/about/', '/a': '/about#team' }, '/ /about'],
  ['/blog /blog/', { '/blog': '/blog/' }, '/ /blog'],
  ['/a /a.html /b.html', { '/a.html': '/a', '/b.html': '/b' }, '/ /a /b.html'],
  ['/old /cv', { '/old': '/private', '/cv': '/cv.pdf' }, '/'],
  ['/signin', { '/signin': '/login' }, '/ /login'],
  ['/old', { '/old': '/authors' }, '/ /authors'],
])('the links %s with the redirects %j quietly give %s', async ([links, redirects, paths]) =>
  expect(await crawled(links, redirects)).toEqual([paths, '']),
);

test.for(['/login?next=/account', '/users/sign_in', 'http://elsewhere/'])(
  'a link that leads to %s is a warning, since its page goes untested',
  async (target) =>
    expect((await crawled('/account', { '/account': target }))[1]).toMatch(/\/account\. .*"auth"/),
);
