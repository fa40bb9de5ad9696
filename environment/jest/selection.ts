import type { Config } from '@jest/types';
import picomatch from 'picomatch';
import { processWide } from '../../src/system/process-wide.js';

/** The route files that our sequencer has handed to Jest. Unset where the config has another sequencer. */
export function sequenced(): { files?: string[] } {
  return processWide('jest-sequenced', () => ({}));
}

export function shardOf({ shard }: Config.GlobalConfig): { index: number; count: number } | undefined {
  return shard && { index: shard.shardIndex, count: shard.shardCount };
}

/** Jest 29 has one pattern, and Jest 30 a list, which is a bare array in what `--showConfig` prints. */
export function namesFiles(globalConfig: Config.GlobalConfig): boolean {
  const { testPathPattern, testPathPatterns = [] } = globalConfig as {
    testPathPattern?: string;
    testPathPatterns?: string[] | { isSet(): boolean };
  };
  if (testPathPattern) return true;
  return Array.isArray(testPathPatterns) ? testPathPatterns.length > 0 : testPathPatterns.isSet();
}

/** The ignore pattern that hides a file from Jest. One that names our folder comes first, since that is meant. */
export function ignoredBy(
  file: string,
  project: Config.ProjectConfig,
): { pattern: string; isDeliberate: boolean } | undefined {
  const hiding = [...project.testPathIgnorePatterns, ...project.modulePathIgnorePatterns].filter((pattern) =>
    new RegExp(pattern).test(file),
  );
  // On Windows, Jest doubles the backslashes of the root that it puts into a pattern.
  const bare = (text: string): string => text.replaceAll('\\', '');
  const deliberate = hiding.find((pattern) =>
    bare(pattern).replace(bare(project.rootDir), '').includes('routeproof'),
  );
  const pattern = deliberate ?? hiding[0];
  return pattern === undefined ? undefined : { pattern, isDeliberate: deliberate !== undefined };
}

/**
 * Whether `testMatch` means a file that Jest then misses. On Windows, Jest turns `<rootDir>/.routeproof/…` into
 * `C:/site\.routeproof/…`, where the backslash escapes the dot and parts no folders.
 */
export function isMissedOnWindows(file: string, { testMatch }: Config.ProjectConfig): boolean {
  const meant = testMatch
    .filter((glob) => /[^/]\\\.routeproof\//.test(glob))
    .map((glob) => glob.replaceAll('\\.', '/.'));
  const matches = (glob: string): boolean =>
    picomatch.isMatch(file.replaceAll('\\', '/'), glob, { dot: true });
  return meant.some((glob) => !glob.startsWith('!') && matches(glob));
}
