// The other tests of content run from src/, and so use the installed libraries and not the built ones.
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { builtFile } from '../../src/system/own-package.js';

const require = createRequire(import.meta.url);
const built = (name) => require(builtFile(`libraries/${name}.js`));

test('jsdom parses styles, selects and computes', () => {
  const styles =
    '@media screen { a { color: blue } } @font-face { font-family: A } p:is(.a) { margin: 1px 2px }';
  const { window } = new (built('jsdom').JSDOM)(`<style>${styles}</style><p class="a" style="color: #f00">`);
  const { display, marginLeft, color } = window.getComputedStyle(
    window.document.querySelector('body:has(p) > p'),
  );
  expect([display, marginLeft, color]).toEqual(['block', '2px', 'rgb(255, 0, 0)']);
});

test('the parsers of front matter and Markdown parse', () => {
  expect(built('yaml').parseDocument('a: &x [1, é]\nb: *x').toJS()).toEqual({ a: [1, 'é'], b: [1, 'é'] });
  expect(built('js-yaml').load('a: [\n1,\né\n]')).toEqual({ a: [1, 'é'] });
  expect(built('smol-toml').parse('a = [1, "é"]')).toEqual({ a: [1, 'é'] });
  expect(new (built('marked').Marked)().parse('*é*')).toBe('<p><em>é</em></p>\n');
});
