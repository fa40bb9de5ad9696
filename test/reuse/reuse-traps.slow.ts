// Pages that depend on a part of a file which they do not seem to use.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { openSite } from '../support/pipeline.js';
import { page, serve, withStatus } from '../support/server.js';

const SHEET = '<link rel="stylesheet" href="/s.css">';
const styled = (body, css, head = SHEET) => ({ '/': page(`<p>Text</p>${body}`, head), '/s.css': css });
const script = (code) => `<script type="module">${code}</script>`;
const scripted = (body, code, name = '/a.js') => ({
  '/': page(`<p>Text</p><script src="${name}"></script>${body}`),
  [name]: code,
});
const hashed = (n) => `/a-${['B3x9_kQ1', 'Zk20aPq7'][n]}.js`;
const gone = (n) => `p{color:green}.gone{width:${n * 8 + 1}0px}`;
const idle = (n) => `function idle() { return ${n} } void 0;`;

/** `filesAt` gives the site before and after an edit. */
async function afterEdit(filesAt) {
  const server = await serve(filesAt(0));
  const site = await openSite({ baseUrl: server.url, routes: ['/'], cache: true });
  await site.run();
  for (const name in server.handlers) delete server.handlers[name];
  Object.assign(server.handlers, filesAt(1));
  const [{ status, reused }] = (await site.run('none')).diffs;
  return reused ? 'reused' : status;
}

test.concurrent.for([
  ['a rule for no element', (n) => styled('', gone(n))],
  ['a function that nothing calls', (n) => scripted('', idle(n))],
  ['such a function beside an é', (n) => scripted('', `${idle(n)} document.body.append('é')`)],
  ['the hash in a name', (n) => scripted('', idle(n), hashed(n))],
])('an edit of %s needs no capture', async ([, filesAt]) => expect(await afterEdit(filesAt)).toBe('reused'));

test.concurrent.for([
  [
    'measures an element and removes it',
    (n) =>
      styled(
        `<script>const e = document.createElement('div'); e.className = 'gone'; document.body.append(e); const w = e.offsetWidth; e.remove(); document.body.append(w)</script>`,
        gone(n),
      ),
  ],
  [
    'has a class for a moment',
    (n) =>
      styled(
        `<script>const p = document.querySelector('p'); p.className = 'gone'; const w = p.offsetWidth; p.className = ''; p.append(w)</script>`,
        gone(n),
      ),
  ],
  [
    'reads its rules',
    (n) => styled(script('document.body.append(document.styleSheets[1].cssRules[1].cssText)'), gone(n)),
  ],
  [
    'fetches its stylesheet as text',
    (n) => styled(script("document.body.append(await (await fetch('/s.css')).text())"), gone(n)),
  ],
  [
    'pins its stylesheet by integrity',
    (n) => {
      const hash = createHash('sha256').update(gone(0)).digest('base64');
      return styled('', gone(n), SHEET.replace('>', ` integrity="sha256-${hash}">`));
    },
  ],
  [
    'uses the rule in a closed shadow root',
    (n) =>
      styled(
        `<div><template shadowrootmode="closed">${SHEET}<div class="gone">a b c d e</div></template></div>`,
        gone(n),
      ),
  ],
  [
    'uses the rule in a frame',
    (n) => styled(`<iframe srcdoc='${SHEET}<div class="gone">a b c d e</div>'></iframe>`, gone(n)),
  ],
  ["shows a function's source", (n) => scripted(script('document.body.append(String(idle))'), idle(n))],
  [
    'calls the function from a timer',
    (n) => scripted(script('setTimeout(() => document.body.append(idle()), 200)'), idle(n)),
  ],
  [
    'calls the function in a worker',
    (n) => ({
      ...scripted(
        script("new Worker('/w.js').onmessage = ({ data }) => document.body.append(data)"),
        idle(n),
      ),
      '/w.js': "importScripts('/a.js'); postMessage(idle())",
    }),
  ],
  [
    "shows its script's name",
    (n) => scripted('', 'document.body.append(document.currentScript.src.slice(-11))', hashed(n)),
  ],
  [
    'has a syntax error in a function that nothing calls',
    (n) => scripted('', `function idle() { ${n ? 'let a; let a' : ''} } document.body.append('Ran')`),
  ],
  [
    'reads its script in another encoding',
    (n) => ({
      '/': withStatus(200, '<meta charset="windows-1252"><p>Text</p><script src="/a.js"></script>', {
        'content-type': 'text/html',
      }),
      '/a.js': `document.body.append('${n ? 'Déjà vu' : 'D\\u00e9j\\u00e0 vu'}')`,
    }),
  ],
  [
    'declares Windows-1252 and is saved anew as UTF-8',
    (n) => ({
      '/': withStatus(200, Buffer.from('<meta charset="windows-1252"><p>Déjà vu', n ? 'utf8' : 'latin1'), {
        'content-type': 'text/html',
      }),
    }),
  ],
  [
    'has a script in Windows-1252 that is saved anew as UTF-8',
    (n) => ({
      '/': withStatus(200, '<meta charset="windows-1252"><p>Text</p><script src="/a.js"></script>', {
        'content-type': 'text/html',
      }),
      '/a.js': Buffer.from("document.body.append('Déjà vu')", n ? 'utf8' : 'latin1'),
    }),
  ],
  [
    'fetches a text in Windows-1252 that is saved anew as UTF-8',
    (n) => ({
      ...scripted(
        '',
        "fetch('/a.txt').then((reply) => reply.text()).then((text) => document.body.append(text))",
      ),
      '/a.txt': withStatus(200, Buffer.from('Déjà vu', n ? 'utf8' : 'latin1'), {
        'content-type': 'text/plain',
      }),
    }),
  ],
  [
    'allows its script by name',
    (n) => ({
      ...scripted('', "document.body.append('Ran')", hashed(n)),
      '/': (request, response) => {
        response.setHeader('content-security-policy', `script-src ${request.headers.host}${hashed(0)}`);
        return page(`<p>Text</p><script src="${hashed(n)}"></script>`);
      },
    }),
  ],
  [
    'names a file that the build has not written',
    (n) => ({ ...scripted('', "document.body.append('Ran')", hashed(n)), [hashed(1)]: undefined }),
  ],
])('a page that %s is captured and caught', async ([, filesAt]) =>
  expect(await afterEdit(filesAt)).toMatch(/regression|error/),
);

test.concurrent.for([
  ['{"type":"connected"}', true],
  ['{"type":"custom","data":1}', false],
])('after %s on a socket for hot reload, the page is reused: %s', async ([message, isReused]) => {
  const server = await serve({
    '/': page(`Text${script("new WebSocket('ws://' + location.host, 'vite-hmr')")}`),
  });
  server.server.on('upgrade', ({ headers }, socket) => {
    const accept = createHash('sha1')
      .update(`${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`)
      .digest('base64');
    const head = `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: vite-hmr\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`;
    socket.on('error', () => {}).unref();
    socket.write(
      Buffer.concat([Buffer.from(head), Buffer.from([0x81, message.length]), Buffer.from(message)]),
    );
  });
  const site = await openSite({ baseUrl: server.url, routes: ['/'], cache: true });
  await site.run();
  await site.run();
  expect((await site.run()).diffs).toMatchObject([{ status: 'pass', reused: isReused }]);
});
