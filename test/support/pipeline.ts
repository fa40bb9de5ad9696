// The real pipeline and a real browser in the test's own process, which is much quicker than starting a runner.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, vi } from 'vitest';
import { checksOf } from '../../src/plan/checks.js';
import { finishRun, runChecks, startRun } from '../../src/pipeline/pipeline.js';
import { Session } from '../../src/pipeline/run/session.js';
import { folderWith } from './folders.js';
import { fromPng } from './images.js';
import { keepTabs, shareWith } from './shared.js';

export const isFirefox = process.env.TEST_BROWSER === 'firefox';
const browser = isFirefox
  ? {
      browsers: ['firefox'],
      launchOptions: { channel: 'moz-firefox', executablePath: '/usr/bin/firefox-esr' },
    }
  : {};

const sessions = [];
afterAll(() => Promise.all(sessions.splice(0).map((session) => session.close())));

let printed = '';
vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((printed += text)));

/** What was logged since the last call. */
export function takeOutput() {
  const text = printed;
  printed = '';
  return text;
}

export async function openSite(config, home = folderWith(), command = 'test') {
  const inline = { viewports: [{ width: 400, height: 300 }], cache: false, ...browser, ...config };
  const session = await Session.open({ homeFolder: home, inline, command });
  shareWith(session);
  sessions.push(session);
  let runs = 0;

  return {
    home,
    session,
    /** A whole run, as a test runner would make it. */
    async run(mode = 'new', only = () => true) {
      const run = await startRun(session, { mode });
      await Promise.all(runChecks(run, run.checks.filter(only)));
      return finishRun(run, { isWhole: true, specs: new Map() });
    },
    async discover() {
      const run = await startRun(session, { mode: 'none' });
      await run.discard();
      return run.discovery.routes;
    },
    /** One route in a run of its own. Any number of these may go on at once. */
    async check(route, mode = 'new') {
      const run = await startRun(session, { mode });
      Object.assign(run.files, { folder: path.join(home, `output-${++runs}`) });
      try {
        const [verdict] = await Promise.all(runChecks(run, checksOf(run.routeFor(route), run.config)));
        const baselinePath = path.join(run.config.baselineDir, process.platform, verdict.id);
        return { ...verdict, baselinePath, baseline: () => fromPng(fs.readFileSync(baselinePath)) };
      } finally {
        await run.discard();
      }
    },
  };
}

/**
 * Like `openSite`, but a first attempt gets a cleaned tab from an earlier run, where there is one. Retries still get
 * a new context. Not for tests of what a new run starts with, nor for plugins that change the config between runs.
 */
export async function openWarmSite(...args) {
  const site = await openSite(...args);
  keepTabs(site.session);
  return site;
}

export const statusesOf = ({ diffs }) =>
  Object.fromEntries(diffs.map(({ route, status }) => [route.path, status]));
