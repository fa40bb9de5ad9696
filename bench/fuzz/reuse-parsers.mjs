// The parsers of src/reuse, in the form of test/fuzz/parsers.ts.
import { parseScript } from '../../src/reuse/code/parse-script.ts';
import { shapeOf } from '../../src/reuse/names/html-addresses.ts';
import { leadsTo, readsOwnAddress, selectsBy } from '../../src/reuse/names/mentions.ts';
import { mayHold, neededNames } from '../../src/reuse/styles/may-apply.ts';
import { parseRules } from '../../src/reuse/styles/parse-rules.ts';
import { numbered } from '../../test/fuzz/parsers.ts';

export const REUSE_PARSERS = {
  'styles for reuse': {
    sample: '/* a */ @media (min-width: 4em) { .b:is(c, d) { & e { top: url(f) "g\\"" } } }\n',
    run: parseRules,
    refusal: /^\w*Error: The CSS /,
  },
  'selectors for reuse': { sample: 'a.b > #c:not(.d, [e="f"])::g, .h\\:i', run: neededNames },
  'media queries for reuse': {
    sample: 'only screen and (min-width: 4em), print',
    run: (text) => mayHold(text, 500),
  },
  'scripts for reuse': {
    sample: 'import a from "./b.js"; const c = (d) => { return `${d}` + /e/.f };\n',
    run: (text) => parseScript(text, true),
    refusal: /^(Syntax|Range)?Error/,
    ofSize: (size) => numbered(size, (index) => `function f${index}(a) { return a }\n`),
  },
  renames: {
    sample: '<script src="../a/b-1234abcd.js?v=12345678&c"></script>',
    run: (text) => [
      shapeOf(text),
      leadsTo(text, 'http://localhost/', 'a/b-1234abcd.js', 'a/b-5678abcd.js'),
      selectsBy(text, true, 'b-1234abcd.js', 'b-5678abcd.js'),
      readsOwnAddress(text),
    ],
  },
};
