import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { outputFolder } from '../src/config/output-folder.js';
import { withSlashes } from '../src/system/files.js';
import { repositoryOf } from '../src/system/folders-up.js';

const IMAGE = /report[\\/]images[\\/][\p{L}\p{N}.-]+\.png/gu;

/** The images that a failure's message names, with full paths. The diff comes first, since GitLab shows only one. */
export function imagesNamedIn(failure: string, homeFolder: string): string[] {
  const isDiff = (file: string): number => Number(file.endsWith('-diff.png'));
  return [...new Set(failure.match(IMAGE))]
    .map((image) => path.join(outputFolder(homeFolder), image))
    .filter((file) => existsSync(file))
    .sort((a, b) => isDiff(b) - isDiff(a));
}

/** The lines for a JUnit test case's `system-out` that attach the images which its failure names. */
export function attachmentLines(failure: string, homeFolder: string): string[] {
  return imagesNamedIn(failure, homeFolder).map(
    (file) => `[[ATTACHMENT|${pathForCi(realpathSync(file), homeFolder)}]]`,
  );
}

/** GitLab takes a path from the root of the checkout, and Jenkins a full one. */
function pathForCi(file: string, homeFolder: string): string {
  const { CI_PROJECT_DIR: checkout, JENKINS_URL: jenkins } = process.env;
  if (jenkins && !checkout) return file;
  const root = checkout && existsSync(checkout) ? checkout : (repositoryOf(homeFolder) ?? process.cwd());
  return withSlashes(path.relative(realpathSync(root), file));
}
