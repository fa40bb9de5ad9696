// How many requests it takes to get frames from Figma, and which.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { FigmaApi } from '../../src/plugins/figma/api.js';
import { Exports } from '../../src/plugins/figma/exports.js';
import { folderWith } from '../support/folders.js';
import { solidPng } from '../support/images.js';
import { serve, withStatus } from '../support/server.js';

const PNG = solidPng([1, 2, 3]);
const TIMEOUT = withStatus(400, '{"err":"Render timeout, try requesting fewer or smaller images"}');
const TOO_LARGE = withStatus(400, '{"err":"Request too large. If applicable, filter by query params."}');
const limited = (seconds) => withStatus(429, '', { 'retry-after': String(seconds) });
const node =
  (type) =>
  (id, ...children) => ({ id, name: id, type, children });
const [canvas, section, frame] = ['CANVAS', 'SECTION', 'FRAME'].map(node);

/** `refuse` may give a handler that answers in Figma's place. */
async function figma({ pages = [], refuse = () => undefined, files = {} }) {
  const asked = [];
  const holds = ({ id, children }, ids) => ids.includes(id) || children.some((child) => holds(child, ids));
  const cut = ({ children, ...own }, depth, ids) => {
    const wanted = ids?.includes(own.id) ? undefined : ids;
    const kept = children.filter((child) => depth > 0 && (!wanted || holds(child, wanted)));
    return { ...own, children: kept.map((child) => cut(child, depth - 1, wanted)) };
  };
  const answer = (reply) => (request, response) => {
    const { ids, depth } = Object.fromEntries(new URL(request.url, url).searchParams);
    asked.push([depth, ids].filter(Boolean).join(' '));
    const query = { ids: ids?.split(','), depth: Number(depth), count: asked.length };
    return (refuse(query) ?? (() => JSON.stringify(reply(query))))(request, response);
  };
  const { url } = await serve({
    '/v1/files/KEY': answer(({ depth, ids }) => ({
      document: cut(node('DOCUMENT')('0', ...pages), depth, ids),
    })),
    '/v1/images/KEY': answer(({ ids }) => ({
      images: Object.fromEntries(ids.map((id) => [id, `${url}/png`])),
    })),
    '/png': PNG,
  });
  const [folder, api] = [folderWith(files), new FigmaApi(url, 'KEY', 'token')];
  const open = (isRefresh = false) => Exports.open(folder, api, 1, isRefresh);
  /** For each node, `ok` or its error. */
  const run = async (ids, isRefresh) => {
    const exports = await open(isRefresh);
    await exports.fetch([...ids]);
    return Promise.all(
      [...ids].map((id) =>
        exports.read(id).then(
          () => 'ok',
          ({ message }) => message,
        ),
      ),
    );
  };
  const frameNames = async () => (await (await open()).frames()).map(({ name }) => name).sort();
  return { asked, run, frameNames, index: () => JSON.parse(fs.readFileSync(`${folder}/index.json`, 'utf8')) };
}

const PAGES = [
  canvas(
    'p',
    frame('a', frame('part')),
    section('s1', frame('b'), section('s2', frame('c'), section('s3', section('s4', frame('d'))))),
  ),
  canvas('q', section('empty'), frame('e')),
];

test('frames are found in sections at any depth, and not inside frames', async () => {
  const { asked, frameNames } = await figma({ pages: PAGES });
  expect([await frameNames(), await frameNames()]).toEqual([[...'abcde'], [...'abcde']]);
  expect(asked).toEqual(['3', '5 s2', '7 s4']);
});

test('a file that is too large is read page by page', async () => {
  const refuse = ({ depth, ids }) => (depth === 3 && ids?.length !== 1 ? TOO_LARGE : undefined);
  const { asked, frameNames } = await figma({ pages: PAGES, refuse });
  expect(await frameNames()).toEqual([...'abcde']);
  expect(asked).toEqual(['3', '1', '3 p,q', '3 p', '3 q', '5 s2', '7 s4']);
});

test.for([
  ['a render timeout', TIMEOUT],
  ['status 500', withStatus(500)],
  ['status 504', withStatus(504, '<html>')],
])('after %s, the halves are asked for', async ([, refusal]) => {
  const { asked, run } = await figma({ refuse: ({ ids }) => (ids.length > 2 ? refusal : undefined) });
  expect(await run('abcde')).toEqual(Array(5).fill('ok'));
  expect(asked).toEqual(['a,b,c,d,e', 'a,b,c', 'a,b', 'c', 'd,e']);
});

test('a frame that times out alone spoils no other, and is asked for again only on a refresh', async () => {
  const refuse = ({ ids, count }) => (ids.includes('b') && count <= 5 ? TIMEOUT : undefined);
  const { asked, run, index } = await figma({ refuse });
  const outcomes = ['ok', expect.stringMatching(/timed out.*Lower "scale"/), 'ok', 'ok'];
  expect([await run('abcd'), await run('abcd'), asked.length]).toEqual([outcomes, outcomes, 5]);
  expect(await run('abcd', true)).toEqual(Array(4).fill('ok'));
  expect(index()).toEqual({ version: 1, unrenderable: [] });
});

test('an outage costs eight requests, and the next run asks again', async () => {
  const { asked, run } = await figma({ refuse: ({ count }) => (count <= 8 ? withStatus(500) : undefined) });
  expect(await run('abcdefghij')).toEqual(Array(10).fill(expect.stringContaining('status 500')));
  expect(asked).toHaveLength(8);
  expect(await run('abcdefghij')).toEqual(Array(10).fill('ok'));
});

test('a short rate limit is waited out; a long one ends the asking, and what came is kept', async () => {
  const refusals = { 1: TIMEOUT, 2: TIMEOUT, 3: limited(0), 5: limited(86_400) };
  const { asked, run } = await figma({ refuse: ({ count }) => refusals[count] });
  expect(await run('abcd')).toEqual(['ok', ...Array(3).fill(expect.stringContaining('wait 86400 s'))]);
  expect(await run('abcd')).toEqual(['ok', ...Array(3).fill(expect.stringContaining('rate limit lasts'))]);
  expect(asked).toEqual(['a,b,c,d', 'a,b', 'a', 'a', 'b']);
});

test('what release 1.0 stored is used with no request', async () => {
  const stored = { version: 1, unrenderable: ['b@1x.png'], frames: [{ id: 'a', name: 'Home' }] };
  const { asked, run, frameNames } = await figma({
    files: { 'index.json': JSON.stringify(stored), 'a@1x.png': PNG },
  });
  expect([await frameNames(), await run('ab'), asked]).toEqual([
    ['Home'],
    ['ok', expect.stringContaining('null image')],
    [],
  ]);
});
