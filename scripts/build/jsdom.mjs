// jsdom is built as CommonJS, unlike the other libraries: its CSS parser throws in the strict mode of an ES module.
import { writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { patch } from './patch.mjs';

/** It reads its default styles from a file beside its code. */
const defaultStyles = patch(
  /jsdom.*style-rules\.js$/,
  /fs\.readFileSync\(\s*path\.resolve\(__dirname, (".*\.css")\)[^)]*\)/,
  'require($1)',
);

export async function buildJsdom({ outdir, ...options }) {
  const result = await build({
    ...options,
    format: 'cjs',
    outfile: `${outdir}/jsdom.cjs`,
    stdin: {
      contents: `
        exports.api = require('jsdom');
        exports.startWorker = () => require('jsdom/lib/jsdom/living/xhr/xhr-sync-worker.js');`,
      resolveDir: '.',
    },
    // Our own tsconfig.json would turn strict mode on.
    tsconfigRaw: {},
    loader: { '.css': 'text' },
    plugins: [defaultStyles],
    // It uses `canvas` if the project has it, and starts the worker as a process for a synchronous request.
    external: ['canvas', './xhr-sync-worker.js'],
  });
  const head = "import jsdom from './jsdom.cjs';\n";
  await writeFile(`${outdir}/jsdom.js`, `${head}export const { JSDOM } = jsdom.api;\n`);
  await writeFile(`${outdir}/xhr-sync-worker.js`, `${head}jsdom.startWorker();\n`);
  return result;
}
