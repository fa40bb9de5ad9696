// Words to offer the browser, which keeps those that it accepts. None of these lists is ours.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../support/sites.mjs';

const read = (file) => fs.readFileSync(path.join(ROOT, 'node_modules', file), 'utf8');
const wordsIn = (text) => [...new Set(text.match(/[a-z][a-z-]*/g))];

const grammars = ['properties', 'syntaxes'].flatMap((name) =>
  Object.values(JSON.parse(read(`mdn-data/css/${name}.json`))).map(({ syntax }) => syntax),
);

export const VOCABULARY = {
  /** Every word in the grammar of CSS. */
  keywords: wordsIn(grammars.join(' ')),
  /** A page cannot list the pseudo-elements, but Chromium's protocol does. */
  pseudoElements: wordsIn(/type PseudoType = (.*)/.exec(read('playwright-core/types/protocol.d.ts'))[1]),
};
