// The real pipeline and a real browser in the test's own process, which is much quicker than starting a runner.
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, vi } from 'vitest';
import { casesOf } from '../../src/pipeline/cases.js';
import { Run } from '../../src/pipeline/run.js';
import { Session } from '../../src/pipeline/session.js';
import { folderWith } from './folders.js';
import { fromPng } from './images.js';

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
  sessions.push(session);
  const checksOf = (cases) => cases.map((item) => ({ ...item, test: item.id }));
  let runs = 0;

  return {
    home,
    session,
    /** A whole run, as a test runner would make it. */
    async run(mode = 'new', only = () => true) {
      const run = await Run.start(session, { mode });
      await Promise.all(run.check(checksOf(run.cases.filter(only))));
      return run.finish({ isWhole: true, specs: new Map() });
    },
    async discover() {
      const run = await Run.start(session, { mode: 'none' });
      await run.discard();
      return run.discovery.routes;
    },
    /** One route in a run of its own. Any number of these may go on at once. */
    async check(route, mode = 'new') {
      const run = await Run.start(session, { mode });
      Object.assign(run.state.workspace, { folder: path.join(home, `output-${++runs}`) });
      try {
        const [verdict] = await Promise.all(
          run.check(checksOf(casesOf(run.routeFor(route), run.state.config))),
        );
        return {
          ...verdict.entry,
          skipped: verdict.skipped,
          baselinePath: verdict.baselinePath,
          baseline: () => fromPng(fs.readFileSync(verdict.baselinePath)),
        };
      } finally {
        await run.discard();
      }
    },
  };
}

export const statusesOf = ({ diffs }) =>
  Object.fromEntries(diffs.map(({ route, status }) => [route.path, status]));
