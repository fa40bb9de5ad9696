// axe-core's rules are listed apart, so that a config is checked without loading the library.
import { cp, writeFile } from 'node:fs/promises';
import axe from 'axe-core';

export async function copyAxe() {
  await cp('node_modules/axe-core/axe.min.js', 'dist/axe.js');
  const rules = axe.getRules().map(({ ruleId, tags }) => ({ id: ruleId, tags }));
  await writeFile('dist/axe-rules.json', JSON.stringify(rules));
}
