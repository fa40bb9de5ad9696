// A page's record has every file that the page loads, whatever its tab has shown before. Or there is no record.
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startRun } from '../../src/pipeline/pipeline.js';
import { ROOT } from '../support/folders.js';
import { openSite } from '../support/pipeline.js';
import { page, serve } from '../support/server.js';

const svg = (body) => `<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20">${body}</svg>`;
const SQUARE = '<rect id="a" width="20" height="20" fill="teal"/>';
const FONT = fs.readFileSync(
  `${ROOT}/node_modules/@fortawesome/fontawesome-free/webfonts/fa-solid-900.woff2`,
);
const script = (code) => `<script type="module">${code}</script>`;
const styled = (css, files, body = '') => ({
  html: `<link rel="stylesheet" href="s.css"><p>Text</p>${body}`,
  's.css': css,
  ...files,
});
const images = (...names) => Object.fromEntries(names.map((name) => [`${name}.svg`, svg(SQUARE)]));
const WORKER = {
  'w.js': "import './i.js'; await fetch('d.json'); postMessage(1)",
  'i.js': '',
  'd.json': '1',
};
/** A second of sound. */
const WAVE = Buffer.concat([
  Buffer.from('UklGRmQfAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YUAfAAA=', 'base64'),
  Buffer.alloc(8000),
]);

/** Each has the `html` of its page, and the files that the page loads. */
const KINDS = {
  'a paint worklet': {
    html: `<p style="background:paint(p)">Text</p>${script("CSS.paintWorklet.addModule('w.js')")}`,
    'w.js': "import './i.js'; registerPaint('p', class { paint(c) { c.fillRect(0, 0, 9, 9) } })",
    'i.js': '',
  },
  'an audio worklet': {
    html: script("await new OfflineAudioContext(1, 1, 44100).audioWorklet.addModule('w.js')"),
    'w.js': "import './i.js'",
    'i.js': '',
  },
  'a module worker': { html: script("new Worker('w.js', { type: 'module' })"), ...WORKER },
  'a worker of a worker': {
    html: script("new Worker('outer.js')"),
    'outer.js':
      "importScripts('c.js'); new Worker('w.js', { type: 'module' }).onmessage = () => postMessage(1)",
    'c.js': '',
    ...WORKER,
  },
  'a shared worker': {
    html: script("new SharedWorker('w.js', { type: 'module' }).port.onmessage = () => {}"),
    'w.js': "import './i.js'; onconnect = ({ ports }) => ports[0].postMessage(1)",
    'i.js': '',
  },
  'a sprite': { html: '<svg><use href="a.svg#a"/></svg>', ...images('a') },
  'a sprite of a sprite': {
    html: '<svg><use href="a.svg#b"/></svg>',
    'a.svg': svg('<g id="b"><use href="b.svg#a"/><image href="c.svg" width="9" height="9"/></g>'),
    ...images('b', 'c'),
  },
  'a filter': styled('p { filter: url(a.svg#a) }', {
    'a.svg': svg('<filter id="a"><feOffset dx="5"/></filter>'),
  }),
  'a mask': styled('p { mask: url(a.svg#m) }', { 'a.svg': svg(`<mask id="m">${SQUARE}</mask>`) }),
  'a clip path': styled('p { clip-path: url(a.svg#c) }', {
    'a.svg': svg(`<clipPath id="c">${SQUARE}</clipPath>`),
  }),
  'a marker and a gradient': styled(
    'path { marker: url(a.svg#m); fill: url(b.svg#g) }',
    {
      'a.svg': svg(`<marker id="m">${SQUARE}</marker>`),
      'b.svg': svg('<linearGradient id="g"><stop stop-color="red"/></linearGradient>'),
    },
    '<svg><path d="M0 0L50 50L0 50"/></svg>',
  ),
  'the images of a stylesheet': styled(
    `:root { --e: url(e.svg) } body { background: var(--e); cursor: url(f.svg), auto }
    p { background: url(a.svg), image-set(url(b.svg) 1x); border: solid; border-image: url(c.svg) 1; mask-image: url(g.svg) }
    p::before { content: url(d.svg); float: left; shape-outside: url(h.svg) } li { list-style: url(i.svg) }`,
    images(...'abcdefghi'),
    '<li>Item',
  ),
  'a font': styled('@font-face { font-family: f; src: url(f.ttf) } p { font-family: f }', { 'f.ttf': FONT }),
  'an import': styled('@import "i.css";', { 'i.css': 'p { background: url(a.svg) }', ...images('a') }),
  'an inline style': {
    html: '<style>p { background: image-set(url(a.svg) 1x); filter: url(c.svg#a) }</style><p>Text</p><img src="b.svg">',
    ...images('a', 'b', 'c'),
  },
  'a preload': {
    html: '<link rel="preload" as="image" href="a.svg"><link rel="modulepreload" href="m.js"><img src="a.svg">',
    'm.js': '',
    ...images('a'),
  },
  'a prefetch': { html: '<link rel="prefetch" href="a.svg"><img src="a.svg">', ...images('a') },
  'an icon as an image': { html: '<img src="favicon.ico">', 'favicon.ico': FONT },
  'an object and an embed': {
    html: '<object data="a.svg"></object><embed src="b.svg">',
    ...images('a', 'b'),
  },
  'a worklet in a frame': {
    html: `<iframe src="f.html"></iframe>`,
    'f.html': script("CSS.paintWorklet.addModule('w.js')"),
    'w.js': '',
  },
  'a text track': {
    html: '<video><track default src="t.vtt"></video>',
    't.vtt': 'WEBVTT\n\n00:00.000 --> 00:09.000\nText',
  },
  'a sound': { html: '<audio controls preload="auto" src="a.wav"></audio>', 'a.wav': WAVE },
  'modules of JSON and CSS, by an import map': {
    html: `<script type="importmap">{"imports":{"m":"./m.js"}}</script><p>Text</p>${script("import 'm'")}`,
    'm.js': `import './d.json' with { type: 'json' }; import s from './s.css' with { type: 'css' }; document.adoptedStyleSheets = [s]`,
    'd.json': '1',
    's.css': 'p { background: url(a.svg) }',
    ...images('a'),
  },
};

/** Pages of these kinds have no record, and are never reused. */
const UNRECORDED = /worklet|shared worker|icon/;

test.for(Object.keys(KINDS))('three pages of one tab with %s', async (kind) => {
  const { html, ...files } = KINDS[kind];
  const names = Object.keys(files).map((name) => `/${name}`);
  const cacheable = (body) => (_, response) => {
    response.setHeader('cache-control', 'max-age=3600');
    return body;
  };
  const routes = ['/1', '/2', '/3'];
  const server = await serve({
    ...Object.fromEntries(names.map((name) => [name, cacheable(files[name.slice(1)])])),
    ...Object.fromEntries(routes.map((route) => [route, page(`Page${html}`)])),
  });
  const site = await openSite({ baseUrl: server.url, routes, concurrency: 1 });
  const run = await startRun(site.session, { mode: 'none' });
  onTestFinished(() => run.discard());

  for (const { route, screen } of run.checks) {
    const load = { url: server.url + route.path, record: true };
    const { dependencies } = await run.capture.attempt(screen, load, { masks: [] }, run);
    expect(server.requests.map(({ url }) => url)).toEqual(expect.arrayContaining(names));
    const recorded = dependencies && new Set(dependencies.map(({ url }) => url));
    expect(recorded).toEqual(UNRECORDED.test(kind) ? undefined : new Set([route.path, ...names]));
  }
});
