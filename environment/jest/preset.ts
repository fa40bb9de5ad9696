// What `preset: 'routeproof'` stands for.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { findHome } from '../../src/config/find.js';
import { requireSupportedRunner } from '../../src/config/runner-version.js';
import { RouteTestFiles } from '../../src/plan/route-test-files.js';
import { builtFile } from '../../src/system/own-package.js';
import { SPEC_TIMEOUT } from '../limits.js';

// Jest looks for test files before its global setup runs, and tells a preset nothing, so the arguments are read here.
const text = { type: 'string' } as const;
const { values } = parseArgs({
  strict: false,
  options: { shard: text, rootDir: text, config: { ...text, short: 'c' } },
});
const { shard, rootDir, config } = values as Record<string, string | undefined>;
const home = rootDir ?? (config && !config.startsWith('{') ? path.dirname(config) : findHome());
requireSupportedRunner('jest', home);
new RouteTestFiles(path.resolve(home), 'jest', Number(shard?.split('/')[1]) || 1).reserve();

export default {
  testEnvironment: builtFile('jest-environment.cjs'),
  setupFilesAfterEnv: [builtFile('jest-setup.cjs')],
  globalSetup: builtFile('jest-global-setup.cjs'),
  globalTeardown: builtFile('jest-global-teardown.cjs'),
  testTimeout: SPEC_TIMEOUT,
  watchPathIgnorePatterns: ['/\\.routeproof/', '/__baselines__/'],
  testSequencer: builtFile('jest-sequencer.cjs'),
  testResultsProcessor: builtFile('jest-results-processor.cjs'),
};
