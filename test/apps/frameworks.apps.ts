import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { beforeAll, describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { ROOT } from '../support/folders.js';
import { APPS } from './apps.js';
import { installApp, writeApp } from './install.js';
import { start, succeeds } from './shell.js';

const A_DAY_LATER = {
  NODE_OPTIONS: `--import ${JSON.stringify(path.join(import.meta.dirname, 'a-day-later.cjs'))}`,
};
const OWN_PORT = 24_819;

/** One name for the spellings of a page, and for a story its id. */
const pageOf = ({ route }) =>
  /[?]id=([^&]+)/.exec(route.path)?.[1] ?? (route.path.replace(/(\/|\.html)$/, '') || '/');
const pagesOf = (verdicts) => [...new Set(verdicts.map(pageOf))].sort();

describe.for(Object.keys(APPS))('%s', (name) => {
  const app = APPS[name];
  let home;
  beforeAll(async () => {
    const kept = process.env.APPS_FOLDER;
    home = kept ? path.join(kept, name) : fs.mkdtempSync(path.join(tmpdir(), `rp-${name}-`));
    fs.mkdirSync(home, { recursive: true });
    writeApp(home, name, app);
    if (!fs.existsSync(path.join(home, 'node_modules/routeproof')))
      await installApp(home, app, kept ? `file:${ROOT}` : inject('tarball'));
    else
      fs.cpSync(path.join(ROOT, 'dist'), path.join(home, 'node_modules/routeproof/dist'), {
        recursive: true,
      });
    return () => kept || fs.rmSync(home, { recursive: true });
  });
  const results = () => JSON.parse(fs.readFileSync(path.join(home, '.routeproof/results.json'), 'utf8'));

  async function passesQuietly(status, env) {
    const output = await succeeds(home, 'npm run test:visual', env);
    const { diffs, notices } = results();
    expect([...notices, ...diffs.flatMap(({ warnings = [] }) => warnings)], output).toEqual([]);
    expect(output).not.toMatch(/routeproof (warning|error):|\bWarning\b/);
    expect([...new Set(diffs.map((diff) => diff.status))], output).toEqual([status]);
    return diffs;
  }

  test.for(['build', 'dev'])('on the %s', async (mode, { annotate }) => {
    const lead = path.join(home, 'node_modules', app.packages[0].replace(/(.)@.*/, '$1'), 'package.json');
    await annotate(`version ${JSON.parse(fs.readFileSync(lead, 'utf8')).version}`);
    writeApp(home, name, app);
    await succeeds(home, `npx routeproof init --${mode}`);
    expect(await succeeds(home, 'npm test')).toMatch(/Tests +1 passed \(1\)/);

    const recorded = await passesQuietly('new');
    expect(pagesOf(recorded)).toEqual([...app.routes, ...(app.more?.[mode] ?? [])].sort());

    // The second run is made beside the developer's own dev server.
    const own = start(home, `${app.dev ?? 'npm run dev --'} --port ${OWN_PORT}`);
    let isStopped = false;
    onTestFinished(() => isStopped || own.stop());
    const asksOwn = async () => expect((await fetch(`http://localhost:${OWN_PORT}/`)).status).toBe(200);
    await vi.waitFor(asksOwn, { timeout: 180_000, interval: 500 });
    await passesQuietly('pass');
    await vi.waitFor(asksOwn, { timeout: 60_000, interval: 500 });
    await own.stop();
    isStopped = true;

    const component = path.join(home, app.component);
    fs.writeFileSync(component, fs.readFileSync(component, 'utf8').replace('min read', 'minutes'));
    const { code, output } = await start(home, 'npm run test:visual').ended;
    const failed = results().diffs.filter(({ status }) => status !== 'pass');
    expect([code, pagesOf(failed)], output).toEqual([1, app.showing]);
    for (const { status, changes } of failed)
      expect([status, changes[0].description]).toEqual([
        'regression',
        expect.stringMatching(/byline.*minutes/),
      ]);
    expect(output).toContain('To accept it, run "npm run test:visual -- -u"');

    await succeeds(home, 'npm run test:visual -- -u');
    await passesQuietly('pass', A_DAY_LATER);
  });
});
