// jest-junit writes no `system-out` for a test case, and has no hook for one. So its file is added to once it is written.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Config } from '@jest/types';
import { messageOf } from '../../src/messages/errors.js';
import { logger } from '../../src/messages/logger.js';
import { foldersUp } from '../../src/system/folders-up.js';
import { writeFileSync } from '../../src/system/full-disk.js';
import { attachmentLines } from '../attachments.js';

interface Options {
  outputFile?: string;
  outputDirectory?: string;
  outputName?: string;
  uniqueOutputName?: string;
}

/** For the global teardown, which Jest runs after its reporters. */
export function attachImagesToJunit(
  { reporters = [], rootDir }: Config.GlobalConfig,
  homeFolder: string,
): void {
  const configured = reporters.filter(([name]) => /(^|[\\/])jest-junit([\\/]|$)/.test(name));
  try {
    for (const file of configured.flatMap(([, options]) => filesOf(options, rootDir))) {
      const xml = readFileSync(file, 'utf8');
      const attached = withAttachments(xml, homeFolder);
      if (attached !== xml) writeFileSync(file, attached);
    }
  } catch (error) {
    logger.warn(`Could not attach the images to jest-junit's file: ${messageOf(error)}`);
  }
}

function withAttachments(xml: string, homeFolder: string): string {
  return xml.replace(/(<testcase\b[^]*?)(?<!\s)(\s*<\/testcase>)/g, (whole, inner: string, end: string) => {
    const lines = inner.includes('<system-out>') ? [] : attachmentLines(inner, homeFolder);
    const text = lines.join('\n').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
    return text ? `${inner}\n      <system-out>\n${text}\n      </system-out>${end}` : whole;
  });
}

/** Where jest-junit has written. Its variables win over package.json, and that over the reporter's options. */
function filesOf(own: Options, rootDir: string): string[] {
  const { env } = process;
  const manifest = foldersUp(process.cwd())
    .map((folder) => path.join(folder, 'package.json'))
    .find((file) => existsSync(file));
  const inManifest =
    manifest && (JSON.parse(readFileSync(manifest, 'utf8')) as { 'jest-junit'?: Options })['jest-junit'];
  const options: Options = { ...own, ...(inManifest || {}) };
  const resolve = (place: string): string =>
    place.startsWith('<rootDir>') ? path.join(rootDir, place.slice('<rootDir>'.length)) : path.resolve(place);
  const file = env.JEST_JUNIT_OUTPUT_FILE || options.outputFile;
  const folder = resolve(env.JEST_JUNIT_OUTPUT_DIR || options.outputDirectory || '.');
  const name = env.JEST_JUNIT_OUTPUT_NAME || options.outputName || 'junit.xml';
  if (file || (env.JEST_JUNIT_UNIQUE_OUTPUT_NAME || options.uniqueOutputName) !== 'true')
    return [file ? resolve(file) : path.join(folder, name)];
  // A unique name ends in a random part, so it is the newest file that is this run's.
  return readdirSync(folder)
    .filter((one) => one.startsWith(`${name}-`) && one.endsWith('.xml'))
    .map((one) => path.join(folder, one))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs)
    .slice(0, 1);
}
