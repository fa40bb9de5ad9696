import { expect, onTestFinished, test } from 'vitest';
import { resolveConfig } from '../../src/config/resolve.js';
import { ExplainThread } from '../../src/explain/explain-thread.js';
import { Explainer } from '../../src/explain/explainer.js';
import { projectOf } from '../../src/explain/project.js';
import { SourceFinder } from '../../src/explain/source-finder.js';
import { builtFile } from '../../src/system/own-package.js';
import { folderWith } from '../support/folders.js';

const PAGE = 'http://localhost:1234/';
const SHEET = { url: `${PAGE}s.css`, startLine: 0, isInline: false };
const BACKGROUND = { property: 'background', value: 'pink', selectors: ['h1'], line: 0, sheet: SHEET };
const DIFFERENCE = { regions: [{ x: 0, y: 0, width: 1, height: 1 }] };
/** The real thread, but that its search for an attribute spins in a regular expression. */
const STUCK_THREAD = `
  import { createRequire } from 'node:module';
  import { parentPort } from 'node:worker_threads';
  parentPort.on('message', ({ name }) => name === 'findAttribute' && /(a+)+b/.test('a'.repeat(99)));
  createRequire(import.meta.url)(${JSON.stringify(builtFile('explain-worker.js'))});`;

function projectWith(files, timeLimit?: number) {
  const home = folderWith({ 'src/s.css': '\nh1 { background: pink }', 'dist/s.css': '', ...files });
  const config = { ...resolveConfig({ serve: { dir: 'dist', build: 'make' } }, home), baseUrl: PAGE };
  const warnings = [];
  const entry = files['thread.mjs'] && `${home}/thread.mjs`;
  const thread = new ExplainThread(
    projectOf(config),
    ({ message }) => warnings.push(message),
    timeLimit,
    entry,
  );
  onTestFinished(() => thread.close());
  return { thread, warnings, sources: new SourceFinder(config, thread) };
}

test.sequential('a long HTML file among the sources does not hold the search up', async () => {
  const { sources, warnings } = projectWith({
    'notes.html': `<style>p{background:red}</style>${'<p>Some text.</p>'.repeat(50_000)}`,
  });
  expect(await sources.ofDeclaration(BACKGROUND, 'h1', PAGE)).toEqual({
    file: 'src/s.css',
    line: 2,
    selector: 'h1',
  });
  expect(warnings).toEqual([]);
});

test.sequential('a search that does not end is stopped once, and the rest is still told', async () => {
  const { thread, sources, warnings } = projectWith({ 'thread.mjs': STUCK_THREAD }, 3000);
  const [stuck, later, suspects] = await Promise.all([
    sources.ofClasses('a', ['a'], PAGE),
    sources.ofDeclaration(BACKGROUND, 'h1', PAGE),
    thread.run('findSuspects', DIFFERENCE),
  ]);
  expect(stuck).toBeUndefined();
  expect(later).toEqual({ file: 'dist/s.css', line: 1, selector: 'h1' });
  expect(suspects.places).toHaveLength(1);
  expect(warnings).toEqual([
    "Searching the project's sources was stopped: it took more than 3 s. Causes name the served file instead.",
  ]);
});

test.sequential('the end of a run ends a search that is under way', async () => {
  const { thread, sources, warnings } = projectWith({ 'thread.mjs': STUCK_THREAD }, 600_000);
  await thread.run('findSuspects', DIFFERENCE);
  const stuck = sources.ofClasses('a', ['a'], PAGE);
  await new Promise(setImmediate);
  await thread.close();
  expect([await stuck, await thread.run('findSuspects', DIFFERENCE), warnings]).toEqual([
    undefined,
    undefined,
    [],
  ]);
});

test.sequential('a thread that dies leaves the changed regions, told without causes', async () => {
  const { thread, sources, warnings } = projectWith({ 'thread.mjs': 'throw new Error("out of order")' });
  const explainer = new Explainer(undefined, thread, sources, 1000);
  expect(await explainer.explain({ ...DIFFERENCE, subject: '/', screen: '500' })).toMatchObject([
    { kind: 'region', region: DIFFERENCE.regions[0] },
  ]);
  expect(warnings).toEqual([
    expect.stringContaining("Comparing a page's elements was stopped: out of order."),
  ]);
});

test.sequential('an attribute is found however it is spaced', async () => {
  const value = `a${' \t'.repeat(20)}b`;
  const { sources } = projectWith({ 'tabs.html': `"a${'\t'.repeat(200)}c"\n"a b"` });
  expect(await sources.ofClasses(value, ['a'], PAGE)).toEqual({ file: 'tabs.html', line: 2, selector: '.a' });
});
