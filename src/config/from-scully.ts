// Reads a config that was written for Scully.
import { existsSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { RouteproofError } from '../messages/errors.js';
import { logger } from '../messages/logger.js';
import { angularApp } from './angular-workspace.js';
import { check, nearest } from './check.js';
import { isScullyConfig } from './find.js';
import { configSchema, httpUrl } from './schema.js';
import { IDLE_KEYS, MEANINGFUL_KEYS } from './scully-keys.js';
import type { Config, ScullyConfig } from './types.js';

/** Puppeteer's options that mean the same to Playwright. */
const LAUNCH_OPTIONS = ['args', 'ignoreDefaultArgs', 'executablePath', 'env', 'timeout', 'slowMo'];
const INSTEAD: Partial<Record<string, string>> = {
  guessParserOptions: 'discover.exclude',
  ignoreResourceTypes: 'thirdParty or mocks',
  proxyConfig: 'mocks or webServer',
  'puppeteerLaunchOptions.defaultViewport': 'viewports',
};

const scullySchema = z
  .looseObject({
    projectName: z.string(),
    projectRoot: z.string(),
    sourceRoot: z.string(),
    bareProject: z.boolean(),
    distFolder: z.string().min(1),
    hostFolder: z.string().min(1),
    hostUrl: httpUrl,
    appPort: z.int().min(0).max(65_535),
    maxRenderThreads: z.number().positive(),
    puppeteerLaunchOptions: z.looseObject({}),
  })
  .partial();

/** Adds the keys that Scully's stand for, and its defaults, under those that are given. Any other config stays as it is. */
export function fromScully(given: ScullyConfig, home: string, subject: string, file?: string): Config {
  const isScullysFile = file !== undefined && isScullyConfig(file);
  const isSet = (key: keyof ScullyConfig): boolean => given[key] !== undefined;
  if (!isScullysFile && !MEANINGFUL_KEYS.some(isSet)) {
    notify(subject, IDLE_KEYS.filter(isSet));
    return given;
  }
  check(scullySchema, given, subject);

  const name = given.projectName ?? /^scully\.(.+)\.config\./.exec(path.basename(file ?? ''))?.[1];
  const app = angularApp(home, name);
  const distFolder = given.distFolder ?? app?.output;
  const named = [given.projectRoot, given.sourceRoot, app?.source].filter((folder) => folder !== undefined);
  const source = given.bareProject
    ? undefined
    : named.find((folder) => existsSync(path.resolve(home, folder)));
  const { ignoreHTTPSErrors, ...launch } = { ...given.puppeteerLaunchOptions } as Record<string, unknown>;
  const shared = Object.entries(launch).filter(([key]) => LAUNCH_OPTIONS.includes(key));
  // Scully lets a plugin keep its own keys in the config.
  const known = [...Object.keys(configSchema.shape), ...MEANINGFUL_KEYS, ...IDLE_KEYS, 'homeFolder'];
  const foreign = isScullysFile ? Object.keys(given).filter((key) => !known.includes(key)) : [];
  const misspelt = foreign.filter((key) => nearest(key, known).toLowerCase() === key.toLowerCase());

  notify(subject, [
    ...IDLE_KEYS.filter(isSet),
    ...foreign,
    ...Object.keys(launch)
      .filter((key) => !LAUNCH_OPTIONS.includes(key))
      .map((key) => `puppeteerLaunchOptions.${key}`),
    ...(given.bareProject || source !== undefined
      ? []
      : (['projectRoot', 'sourceRoot'] as const).filter(isSet).map((key) => `${key} (no such folder)`)),
  ]);
  const kept = Object.entries(given).filter(
    ([key, value]) => value !== undefined && (!foreign.includes(key) || misspelt.includes(key)),
  );
  return {
    compat: 'scully',
    outDir: 'dist/static',
    ...(distFolder && { distFolder }),
    ...(name && { projectName: name }),
    ...siteOf(given, distFolder, subject),
    ...(given.maxRenderThreads && { concurrency: Math.min(Math.ceil(given.maxRenderThreads), 64) }),
    ...(shared.length > 0 && { launchOptions: Object.fromEntries(shared) }),
    ...(ignoreHTTPSErrors === true && { ignoreHTTPSErrors }),
    ...Object.fromEntries(kept),
    ...(source !== undefined && { discover: { files: source || '.', ...given.discover } }),
  };
}

function siteOf(given: ScullyConfig, distFolder: string | undefined, subject: string): Config {
  if (given.serve || given.baseUrl || given.webServer) return {};
  if (given.hostUrl) return { baseUrl: given.hostUrl };
  const dir = given.hostFolder ?? distFolder;
  if (dir) return { serve: { dir, spa: true, ...(given.appPort && { port: given.appPort }) } };
  const project = given.projectName ? `the project "${given.projectName}"` : 'its project';
  throw new RouteproofError(
    `Invalid ${subject}: no angular.json beside it has ${project}, so the built app cannot be found.`,
    { remedy: 'Set distFolder, or serve: { dir, spa: true }.' },
  );
}

function notify(subject: string, idle: string[]): void {
  const described = idle.map((key) => (INSTEAD[key] ? `${key} (see ${INSTEAD[key]})` : key));
  if (idle.length > 0)
    logger.info(`These keys of the ${subject} have no effect here: ${described.join(', ')}.`);
}
