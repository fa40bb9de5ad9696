import { chai, vi } from 'vitest';
import Module from 'node:module';
import fc from 'fast-check';

// A worker runs many spec files, to keep its browser and its packages. Our own modules and their state start anew.
vi.resetModules();
const stateOf = (name) => globalThis[Symbol.for(`routeproof.${name}`)];
stateOf('registry')?.clear();
stateOf('secrets')?.clear();
Object.assign(stateOf('current-run') ?? {}, { latest: undefined, waiting: [] });
Object.assign(stateOf('plugin-calls') ?? {}, { times: {} });
delete globalThis[Symbol.for('routeproof.built-ins')];

fc.configureGlobal({ seed: 20_261_220, numRuns: 200 });
chai.config.truncateThreshold = 2000;

// Tests say for themselves when they mean CI.
for (const name of ['CI', 'GITHUB_STEP_SUMMARY', 'GITHUB_ACTIONS', 'ROUTEPROOF_CACHE'])
  delete process.env[name];

// No test asks a download host. One that is about a download starts a host of its own.
process.env.PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD = '1';

// Debian's Firefox is driven by Playwright 1.62, and not by later ones.
if (process.env.TEST_BROWSER === 'firefox') {
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (name, ...rest) =>
    resolve(name === 'playwright' ? 'playwright-for-firefox' : name, ...rest);
}
