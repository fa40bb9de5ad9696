// The parsers that meet text from a site, a user or a file. `npm test` and `npm run bench:fuzz` both fuzz this table.
import fs from 'node:fs';
import path from 'node:path';
import { deflateSync } from 'node:zlib';
import { decodeScreenshot, encodeScreenshot } from '../../src/baselines/format.js';
import { nameControls } from '../../src/capture/attempt/name-controls.js';
import { isRedirectMarkup } from '../../src/capture/attempt/redirect-page.js';
import { parseWithCuts } from '../../src/capture/page/cuts.js';
import { decode } from '../../src/compare/decode.js';
import { joinChunks, makeChunk, readChunks } from '../../src/compare/png-chunks.js';
import { parseFrontMatter } from '../../src/content/front-matter.js';
import { headingIds, missingAnchors } from '../../src/content/heading-ids.js';
import { applyLinkAttributes } from '../../src/content/link-attributes.js';
import { unpublishedReason } from '../../src/content/publishing.js';
import { formMatcher, formsOf, withColons } from '../../src/discovery/page-patterns.js';
import { parseSitemap } from '../../src/discovery/parse-sitemap.js';
import { parametersOf, patternTest, renderTemplate, routeSplit } from '../../src/discovery/patterns.js';
import { parseRobots } from '../../src/discovery/robots.js';
import { declarationsIn, isDeclarationOf, isValueOf } from '../../src/explain/style-text.js';
import { messageOf } from '../../src/messages/errors.js';
import { addSecret, addStoredSecret, redact, redactCutText } from '../../src/messages/secrets.js';
import { readAcceptances } from '../../src/references/acceptances/acceptance-files.js';
import { code } from '../../src/report/markdown-text.js';
import { urlInMessage } from '../../src/site/http-get.js';
import { servedCharset } from '../../src/site/served-charset.js';
import { processWide } from '../../src/system/process-wide.js';
import { decodeText } from '../../src/text/decode-text.js';
import { parseLenientJson } from '../../src/text/lenient-json.js';
import { RED, solidPng } from '../support/images.js';

export interface Parser {
  /** A valid input. Random inputs are edits of it, and long ones repeat a part of it. Bytes are in Latin-1. */
  sample: string;
  /** Throws if the result is wrong. `folder` is for a parser that reads files. */
  run(text: string, folder: string): unknown;
  /** Matches `name: message` of the errors with which it may refuse an input. Any other error is a fault. */
  refusal?: RegExp;
  /** Makes a valid input of about this many characters, where repeating a part of the sample does not. */
  ofSize?(size: number): string;
}

const OURS = /^RouteproofError/;
const BAD_PNG = /^Error: (it is |it holds no image|the image is )/;
const SECRET = 'made-up/Secret+0123456789';
const CSS =
  '/* c */ @media (min-width: 4em) { .a:is(b, c) > d, [data-v-1] { &&-e, f { color: #f00; top: url(g) "h\\"" #{$i} } } } // j\n';
const PNG = solidPng(RED, 3, 2);
const [HEADER, , END] = readChunks(PNG);

const bytesOf = (text: string) => Buffer.from(text, 'latin1');
export const numbered = (size: number, line: (index: number) => string) =>
  Array.from({ length: size / line(0).length }, (_, index) => line(index)).join('');

function assert(isTrue: boolean, problem: string) {
  if (!isTrue) throw new Error(problem);
}

function searchStyles(text: string, file: string) {
  const served = { property: 'color', value: 'red', selectors: ['.a'] };
  const lines = text.split('\n').length;
  for (const written of declarationsIn(text, file)) {
    assert(written.line >= 1 && written.line <= lines, 'a declaration is on no line of the text');
    isDeclarationOf(written, served);
    isValueOf(written, served);
  }
}

/** The checksums are right, so the edits get past them. */
async function decodeParts(header: Buffer, rows: Buffer) {
  const png = joinChunks([makeChunk('IHDR', header), makeChunk('IDAT', deflateSync(rows)), END]);
  readChunks(png);
  // Other kinds than 8-bit RGB and RGBA go to pngjs, whose errors are its own.
  if (!/^8,[26],0,0,0$/.test(header.subarray(8).join())) return;
  const { width, height, data } = await decode(png);
  assert(data.length === width * height * 4, 'the pixels do not fill the image');
}

/** Secrets are kept for the whole process, which other tests share. */
function withOwnSecrets(work: () => void) {
  const secrets = processWide('secrets', () => new Set<string>());
  const earlier = new Set(secrets);
  try {
    work();
  } finally {
    for (const secret of secrets) if (!earlier.has(secret)) secrets.delete(secret);
  }
}

export const PARSERS: Record<string, Parser> = {
  'style text': { sample: CSS, run: (text) => searchStyles(text, 'a.scss') },
  'styles in markup': {
    sample: '<p>a</p>\n<style lang="b">.a { color: red }</style><p>c</p>',
    run: (text) => searchStyles(text, 'a.html'),
  },
  'selectors of sources': {
    sample: '._a_1ab2c_1 > .b-module__abcdef__c[data-v-1]:where(.svelte-d)::before ~ [e="f"]',
    run: (text) =>
      isDeclarationOf(
        { property: 'top', value: '', selectors: ['a'], line: 1 },
        { property: 'top', selectors: [text] },
      ),
  },
  'PNG chunks': {
    sample: PNG.toString('latin1'),
    run: (text) =>
      assert(bytesOf(text).includes(joinChunks(readChunks(bytesOf(text)))), 'the chunks are not the file'),
    refusal: BAD_PNG,
    ofSize: (size) =>
      joinChunks([HEADER, ...Array(size / 20).fill(makeChunk('IDAT', Buffer.alloc(8))), END]).toString(
        'latin1',
      ),
  },
  'PNG header': {
    sample: HEADER.data.toString('latin1'),
    run: (text) => decodeParts(bytesOf(text), Buffer.alloc(26)),
    refusal: BAD_PNG,
  },
  'PNG rows': {
    sample: `\x01${'abcd'.repeat(3)}\x04${'efgh'.repeat(3)}`,
    run: (text) => decodeParts(HEADER.data, bytesOf(text)),
    refusal: BAD_PNG,
  },
  "a baseline's chunks": {
    sample: '{"version":1,"contentHash":"a","areas":[{"selector":"b","views":[]}],"bars":[]}',
    run(text) {
      const [header, ...rest] = readChunks(PNG);
      const ours = ['routeproof', 'routeproof-elements', 'routeproof-survey'].map((keyword) =>
        makeChunk('iTXt', bytesOf(`${keyword}\0\0\0\0\0${text}`)),
      );
      const stored = decodeScreenshot(joinChunks([header, ...ours, ...rest]));
      stored.snapshot();
      stored.offScreen();
      assert(stored.png.equals(PNG), 'the image has changed');
      assert(
        decodeScreenshot(encodeScreenshot(PNG, { spec: text })).metadata.spec === redact(text),
        'text was lost',
      );
    },
  },
  encodings: {
    sample: '<?xml encoding="latin1"?>\r\n\xc3\xa9 \xe9\r',
    run: (text) => assert(!decodeText(bytesOf(text), 'a').includes('\r'), 'a line end was left'),
    refusal: OURS,
  },
  'lenient JSON': {
    sample: ')]}\'\n```json\n{ "a": ["b\\"", NaN, ], /* c */ // d\n}\n```\n',
    run(text) {
      assert(parseLenientJson(`[${JSON.stringify(text)},]`)[0] === text, 'a string has changed');
      parseLenientJson(text);
    },
    refusal: /^SyntaxError/,
  },
  sitemaps: {
    sample: '<!-- a --> <?xml version="1.0"?><urlset><url><loc>/b?c&d&amp;<![CDATA[e]]></loc></url></urlset>',
    run: (text) => parseSitemap(bytesOf(text), 'a'),
    refusal: OURS,
  },
  'lists of URLs': {
    sample: 'url\n"/a"\n# b\n/c\n',
    run: (text) => parseSitemap(bytesOf(text), 'a'),
    refusal: OURS,
  },
  'robots.txt': {
    sample: 'User-agent: *\n Sitemap : /a.xml # b\n',
    run: (text) =>
      assert(
        parseRobots(text).every((place) => /^\S+$/.test(place)),
        'a place is empty or has a space',
      ),
  },
  'front matter': {
    sample: '\n--- yaml \na: "b"\nc: [d, { e: 2020-01-02 }]\n---\nf',
    run: async (text) =>
      assert(text.endsWith((await parseFrontMatter(text, 'a.md')).body), 'the body has changed'),
    refusal: OURS,
    ofSize: (size) => `---\n${numbered(size, (index) => `key${index}: value\n`)}---\n`,
  },
  'publish dates': {
    sample: '1st Jan 2020, 10:00:00.5 GMT',
    run: (text) => unpublishedReason({ publishDate: text }, 'a.md', 0),
    refusal: OURS,
  },
  "content's HTML": {
    sample: '<h1 id="a">b &#38;</h1><a href="#c">d</a>{:e="f" g}',
    run: (text) => [
      text.split('"').map(headingIds()),
      headingIds()(text),
      missingAnchors(text),
      applyLinkAttributes(text),
    ],
  },
  "a page's HTML": {
    sample:
      '<!-- a --><meta charset = "b" http-equiv=refresh content = "0;"><script> location = "c"; </script>',
    run: (text) => [isRedirectMarkup(text), servedCharset('text/html', bytesOf(`\xe9${text}`))],
  },
  'route patterns': {
    sample: '/a/:b-:c.d/${ e }/*?f=:g',
    run(text) {
      assert(routeSplit(text).parts.length > 0, 'the pattern has no part');
      parametersOf(text);
      renderTemplate(text, { e: 1 });
    },
    refusal: OURS,
  },
  'page patterns': {
    sample: '/a/[b]-[c]/[[d]]/e?/[...f]',
    run: (text) => formsOf(text).map(withColons),
    refusal: OURS,
  },
  'paths against patterns': {
    sample: '/a-b-c-d.e/f%20?g#h',
    run: (text) => [patternTest('/:a-:b-:c-:d.html')(text), formMatcher(['/[a]-[b]-[c]-[d].x/[...e]'])(text)],
  },
  secrets: {
    sample: 'made-up/Secret+01 "made-up/" Bearer',
    run: (text) =>
      withOwnSecrets(() => {
        addSecret(SECRET);
        const holding = `${text}${SECRET}${text}`;
        const shown = [redact(holding), redactCutText(holding), code(holding)];
        const [{ opens }] = nameControls([{ opener: { role: 'a', texts: [holding] } }]);
        assert(![...shown, opens].join().includes(SECRET), 'the secret is shown');
      }),
  },
  'stored secrets': {
    sample: '{"token":"abcdefgh12345678","a":["%7B%22b%22:1%7D","base64-e30="]}',
    run: (text) =>
      withOwnSecrets(() => {
        addStoredSecret(text);
        assert(text.length < 16 || redact(text) !== text, 'the secret is shown');
      }),
  },
  messages: {
    sample: 'http://a:b@c/?d=1&token=e `f` \ufdd02\ufdd1ghi\ufdd2 \n Call log: j',
    run(text) {
      assert(/^`[^`\n]+`$/.test(code(text)), 'the text leaves its code span');
      return [messageOf(new Error(text)), urlInMessage(text), parseWithCuts(JSON.stringify(text), redact)];
    },
  },
  acceptances: {
    sample: 'version: 1\naccepted: 2026-03-02 09:30:00 +01:00\nchanges:\n  - pictures:\n      "/a": b\n',
    run(text, folder) {
      fs.mkdirSync(path.join(folder, '__accepted__'), { recursive: true });
      fs.writeFileSync(path.join(folder, '__accepted__/a.yml'), text);
      return readAcceptances(folder);
    },
    refusal: OURS,
    ofSize: (size) => PARSERS.acceptances.sample + numbered(size, (index) => `      /${index}: b\n`),
  },
};
