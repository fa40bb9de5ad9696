import { expect, vi } from 'vitest';

/** The worker of Vitest's extension for VS Code (1.50): its options and its calls, in its order. */
const WORKER = `
  import path from 'node:path';
  import { createInterface } from 'node:readline';
  import { createVitest } from 'vitest/node';
  const send = (message) => console.log('editor ' + JSON.stringify(message));
  const testsOf = (modules) => modules.flatMap((module) => [...module.children.allTests()]);
  const errors = new Map();
  const reporter = {
    onTaskUpdate(packs) {
      for (const [id, result] of packs) errors.set(id, structuredClone(result?.errors?.[0]));
    },
    onTestRunEnd(modules) {
      const ran = testsOf(modules).filter((test) => test.result().state !== 'skipped');
      console.error('The editor ends the run');
      send({ run: ran.map((test) => ({ row: test.parent.name ?? test.name, state: test.result().state, error: errors.get(test.id) })) });
    },
  };
  const vitest = await createVitest(
    'test',
    { config: process.argv[2], watch: true, api: false, includeTaskLocation: true },
    { server: { middlewareMode: true, watch: null }, plugins: [{ name: 'editor', config: () => ({ test: { reporters: [reporter] } }) }] },
  );
  const [project] = vitest.projects;
  let isContinuous = false;
  vitest.onFilterWatchedSpecification(() => isContinuous);
  const calls = {
    include: () => project.config.include,
    async collectTests(file) {
      const modules = await vitest.experimental_parseSpecifications([project.createSpecification(path.resolve(file))]);
      return [...modules[0].children].map(({ name }) => name);
    },
    async runTests(file, testNamePattern) {
      if (!file) return void (await vitest.rerunTestSpecifications(await vitest.getRelevantTestSpecifications([]), true));
      if (testNamePattern) vitest.setGlobalTestNamePattern(testNamePattern);
      const spec = Object.assign(project.createSpecification(path.resolve(file)), { testNamePattern: testNamePattern ?? '.+' });
      await vitest.rerunTestSpecifications([spec], false);
      vitest.resetGlobalTestNamePattern();
    },
    async updateSnapshots(...args) {
      vitest.enableSnapshotUpdate();
      await calls.runTests(...args);
      vitest.resetSnapshotUpdate();
    },
    async watchTests() {
      await vitest.globTestSpecifications();
      isContinuous = true;
    },
    onFilesChanged: (file) => vitest.watcher.onFileChange(path.resolve(file)),
  };
  await vitest.report('onInit', vitest);
  for await (const line of createInterface(process.stdin)) {
    const [name, ...args] = JSON.parse(line);
    send({ answer: (await calls[name](...args)) ?? null });
  }
  await vitest.close();
  process.exit(0);`;

export const ROUTES_FILE = '.routeproof/tests/routes.mjs';

/** The pattern that the extension sends for a suite's row. */
export const rowOf = (suite) => `^\\s?${suite.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')}`;

/** Starts the extension's worker in a project. */
export function openEditor(site, config = 'vitest.config.ts') {
  site.write({ '.editor/worker.mjs': WORKER });
  const worker = site.start(['node', '.editor/worker.mjs', config], { env: { VITEST_VSCODE: 'true' } });
  const received = (kind) =>
    [...worker.stdout.matchAll(/^editor (.*)\n/gm)]
      .map(([, json]) => JSON.parse(json)[kind])
      .filter((value) => value !== undefined);
  /** The first message of a kind that follows `action`. */
  const next = async (kind, action) => {
    const { length } = received(kind);
    await action();
    await vi.waitFor(() => expect(received(kind).length, worker.output).toBeGreaterThan(length), {
      timeout: 90_000,
    });
    return received(kind)[length];
  };
  const call = (...words) => next('answer', () => worker.child.stdin.write(`${JSON.stringify(words)}\n`));
  return {
    worker,
    call,
    runs: () => received('run'),
    /** The tests of the run that a call makes. */
    run: (...words) => next('run', () => call(...words)),
    runAfter: (action) => next('run', action),
    close() {
      worker.child.stdin.end();
      return worker.ended;
    },
  };
}
