import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { resolveConfig } from '../../src/config/resolve.js';
import { contentFolder } from '../../src/content/content-folder.js';
import { parseFrontMatter } from '../../src/content/front-matter.js';
import { prepareRoute } from '../../src/content/prepare-route.js';
import { withCurrentRun } from '../../src/extension/current-run.js';
import { fromHandledRoute } from '../../src/extension/handled-route.js';
import { readFileAndCheckPrePublishSlug, routePluginConfig } from '../../src/index.js';
import { folderWith } from '../support/folders.js';
import { takeOutput } from '../support/pipeline.js';

const SCULLY = { compat: 'scully' };

function inProject(files, keys, work) {
  const config = resolveConfig({ baseUrl: 'http://localhost:1', ...keys }, folderWith(files));
  return withCurrentRun({ config, routes: [] }, () => work(config));
}
const prepared = (handled, keys = {}, files = {}) =>
  inProject(files, keys, (config) => prepareRoute(fromHandledRoute({ route: '/a', ...handled }), config));
const htmlOf = async (...args) => (await prepared(...args)).plan.content;
const markdown = (content, keys, route = '/a') => htmlOf({ route, content, contentType: 'md' }, keys);
const dataOf = (text, keys = {}) =>
  inProject({}, keys, async () => (await parseFrontMatter(text, 'a.md')).data);

describe('a content folder', () => {
  const posts = (files, keys = {}, pattern = '/:slug') =>
    inProject(files, keys, () => contentFolder(pattern, { slug: { folder: '.' } }));

  test.for([
    ['published: false\npublish date: 2020-01-01', [true]],
    ['published: no\npublishDate: 2020-01-01T10:00:00Z', [true]],
    ['publish-date: 2020-01-01', [true]],
    ['title: A', [undefined]],
    ['published: 2019-05-05\npublishDate: 2020-01-01', ['2019-05-05']],
    ['published: true\npublish date: 2999-01-01', []],
    ['published: false\npublish date: soon', []],
    ['published: false', []],
  ])('%j gives routes with published: %j', async ([matter, published]) => {
    const routes = await posts({ 'a.md': `---\n${matter}\n---\nText` });
    expect(routes.map(({ data }) => data.published)).toEqual(published);
  });

  test('a date is text, and with compat a Date, unless it is quoted or a slug', async () => {
    const files = {
      'a.md': '---\nday: 2020-01-02\nquoted: "2020-01-02"\nslug: 2020-01-03\nslugs: [007]\n---\n',
    };
    expect((await posts(files))[0].data.day).toBe('2020-01-02');
    expect(await posts(files, SCULLY)).toMatchObject([
      { route: '/2020-01-03', data: { day: new Date('2020-01-02'), quoted: '2020-01-02' } },
      { route: '/007' },
    ]);
  });

  test('the parameter may be a part of a segment', async () =>
    expect(await posts({ 'a.md': 'Text' }, {}, '/:slug.html')).toMatchObject([{ route: '/a.html' }]));

  test('a plugin can read a file, which is never written', () => {
    const draft = '---\npublished: false\n---\nText';
    return inProject({ 'a.md': draft }, {}, async ({ homeFolder }) => {
      expect(await readFileAndCheckPrePublishSlug('a.md')).toEqual({
        meta: { published: false },
        fileContent: 'Text',
        prePublished: true,
      });
      expect(fs.readFileSync(`${homeFolder}/a.md`, 'utf8')).toBe(draft);
    });
  });
});

describe.for([{}, SCULLY])('front matter under %j', (keys) => {
  test.for([
    ['---\ntext: "A long line\nthat goes on"\n---\n', { text: 'A long line that goes on' }],
    ["---\ntext: 'One\ntwo'\nslug: 1.10\n---\n", { text: 'One two', slug: '1.10' }],
    ['---\ntags: [\na,\nb\n]\nmore: {\na: 1\n}\n---\n', { tags: ['a', 'b'], more: { a: 1 } }],
    ['---\nbase: &b {a: 1}\nmore:\n  <<: *b\n---\n', { base: { a: 1 }, more: { a: 1 } }],
    ['---\ntext: !own A\n---\n', { text: 'A' }],
    ['---\n# Only a comment\n---\n', {}],
    ['= yaml =\na: 1\n= yaml =\n', { a: 1 }],
    ['---json\n{ "a": 1 }\n---\n', { a: 1 }],
    ['--- JSON\n{\n\t"a": [1,], // Why\n}\n---\n', { a: [1] }],
  ])('%j is read', async ([text, data]) => expect(await dataOf(text, keys)).toEqual(data));

  test.for([
    ['---json\n{\n"a": 1\n"b": 2 }\n---\n', /a\.md:4: the front matter is broken/],
    ['---js\n{ a: 1 }\n---\n', /a\.md:1: .* is in js, which is not run/],
    ['---\na: [\n1]\nb: 1\nb: 2\n---\n', /a\.md:5: .*duplicated/],
  ])('%j is refused at its line', ([text, message]) => expect(dataOf(text, keys)).rejects.toThrow(message));
});

test('a date stays text also where only js-yaml reads the front matter', async () =>
  expect(await dataOf('---\na: [\n1]\nday: 2020-01-02\n---\n')).toEqual({ a: [1], day: '2020-01-02' }));

describe('Markdown', () => {
  const idsIn = (html) => [...html.matchAll(/<h\d id="(.*?)"/g)].map(([, id]) => id);
  const HEADINGS = "# Top\n## It's `a<b` & *more*!\n## Top\n## Слаг_1\n\n[Up](#top-1) [On](#слаг_1)";

  test("a heading that the text links to gets Scully's id, and with compat every heading", async () => {
    expect(idsIn(await markdown(HEADINGS))).toEqual(['top-1', 'слаг_1']);
    expect(idsIn(await markdown(HEADINGS, SCULLY))).toEqual(['top', 'its-ab--more', 'top-1', 'слаг_1']);
    expect(idsIn(await markdown('<a id="top"></a>\n\n# Top\n[Up](#top)'))).toEqual([]);
  });

  test("code has highlight.js's classes, and with compat Prism's", async () => {
    routePluginConfig('/code', 'markdown', { enableSyntaxHighlighting: true });
    const code = (language, keys) => markdown(`\`\`\`${language}\nconst a = 1 < 2\n\`\`\``, keys, '/code');
    expect(await code('js')).toContain('<code class="hljs language-js"><span class="hljs-keyword">const');
    expect(await code('ts', SCULLY)).toContain(
      '<pre class="language-ts"><code class="language-ts"><span class="token keyword">const',
    );
    expect(await code('', SCULLY)).toContain('<pre><code><span class="token keyword">');
    expect(await code('cobol', SCULLY)).toContain('class="language-cobol">const a = 1 &lt; 2</code>');
    expect(takeOutput()).toContain("import 'prismjs/components/prism-cobol'");
    routePluginConfig('/code', 'md', { highlighter: 'highlight.js' });
    expect(await code('js', SCULLY)).toContain('hljs-keyword');
    routePluginConfig('/code', 'md', { highlighter: 'shiki' });
    await expect(code('js')).rejects.toThrow('The highlighter "shiki" is unknown');
  });

  test.for([
    ['[A](/b){:target=\\_blank}', '<a target="_blank" href="/b">A</a>'],
    ['[*A*](/b){: class="x y" download}', '<a class="x y" download="" href="/b"><em>A</em></a>'],
    ['[A](/b) [C](/d){:rel=me}', '<a href="/b">A</a> <a rel="me" href="/d">C</a>'],
    ['[A](/b){text} `[A](/b){:a=b}`', '<a href="/b">A</a>{text} <code>[A](/b){:a=b}</code>'],
  ])('%s is %s', async ([text, html]) => expect(await markdown(text)).toBe(`<p>${html}</p>\n`));
});

describe('AsciiDoc', () => {
  const PARTS = {
    'blog/parts/outer.adoc': 'Outer\n\ninclude::inner.adoc[]\n',
    'blog/parts/inner.adoc': Buffer.from('\uFEFFDéjà\r\n', 'utf16le'),
    'blog/loop.adoc': 'include::loop.adoc[]\n',
    'shared/code.txt': 'one\n// tag::a[]\ntwo\n// tag::b[]\nthree\n// end::b[]\n// end::a[]\nfour\n',
  };
  const convert = (text, keys) =>
    htmlOf({ templateFile: 'blog/a.adoc' }, keys, { ...PARTS, 'blog/a.adoc': text });

  test.for([
    ['parts/outer.adoc[]', 'Outer Déjà'],
    ['shared/code.txt[lines=1;8..]', 'one four'],
    ['../shared/code.txt[tag=a]', 'two three'],
    ['shared/code.txt[tags=a;!b]', 'two'],
    ['shared/code.txt[tag=!a]', 'one four'],
    ['shared/code.txt[tags=**]', 'one two three four'],
    ['shared/code.txt[tags=*]', 'two three'],
    ['absent.adoc[opts=optional]', ''],
  ])('include::%s gives "%s"', async ([target, text]) =>
    expect((await convert(`include::${target}`)).replace(/(<[^>]*>|\s)+/g, ' ').trim()).toBe(text),
  );

  test.for([
    ['absent.adoc[]', /include::absent\.adoc\[\] in .*a\.adoc names no file/],
    ['../../beside.adoc[]', /leads out of the project's folder/],
    ['shared/code.txt[tag=c]', /asks for the tag "c"/],
    ['loop.adoc[]', /Does a file include itself/],
  ])('include::%s is an error', ([target, message]) =>
    expect(convert(`include::${target}`)).rejects.toThrow(message),
  );

  test('an include cannot leave the project by a link', () =>
    inProject({ 'a.adoc': 'include::link/b.adoc[]' }, {}, (config) => {
      fs.symlinkSync(folderWith({ 'b.adoc': 'Outside' }), `${config.homeFolder}/link`);
      const route = fromHandledRoute({ route: '/a', templateFile: 'a.adoc' });
      return expect(prepareRoute(route, config)).rejects.toThrow("leads out of the project's folder");
    }));

  test('with compat, the title is left to the app and icons can be turned on', async () => {
    const text = '= Title\n:icons: font\n\nNOTE: Text';
    const shown = (html) => [html.includes('<h1>Title'), html.includes('fa icon-note')];
    expect([shown(await convert(text)), shown(await convert(text, SCULLY))]).toEqual([
      [true, false],
      [false, true],
    ]);
  });
});

describe("a pattern's content", () => {
  const text = { contentType: 'md', content: '*A*' };
  const HTML = '<p><em>A</em></p>\n';

  test.for([
    [{ config: { type: 'default', ...text }, postRenderers: ['contentText'] }, HTML],
    [{ config: { type: 'json', ...text } }, HTML],
    [{ config: { content: async ({ route }) => `<b>${route}</b>` } }, '<b>/a</b>'],
    [{ config: { ...text, content: 'Loses' }, content: () => '*A*' }, HTML],
    [{ config: { type: 'own', content: 'articles' } }, undefined],
    [{ config: { type: 'json', content: { url: '/list' } } }, undefined],
  ])('%j gives %j', async ([route, html]) => expect(await htmlOf(route)).toBe(html));

  test.for([
    [{ postRenderers: ['contentText'] }, '/a names contentText, and has no content'],
    [{ content: () => 7 }, 'The content of /a must be a string'],
    [{ content: () => Promise.reject(new Error('Boom')) }, 'The content of /a could not be made: Boom'],
  ])('%j is an error: %s', ([route, message]) => expect(htmlOf(route)).rejects.toThrow(message));
});

test.for([{ exposeToPage: { manualIdle: true } }, { config: { manualIdleCheck: true } }])(
  '%j waits for the event, and tells the app so',
  async (route) =>
    expect((await prepared(route)).plan).toMatchObject({
      awaitReady: true,
      globals: { 'ScullyIO-exposed': { manualIdle: true } },
    }),
);

test('rawRoute is filled in before the preRenderer, which may change it', async () => {
  const preRenderer = (route) => void (route.rawRoute += '?preview');
  expect((await prepared({ route: '/100% é', config: { preRenderer } })).plan.url).toBe(
    'http://localhost:1/100%25%20%C3%A9?preview',
  );
});
