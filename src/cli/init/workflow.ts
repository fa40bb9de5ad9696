import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { withSlashes } from '../../system/files.js';
import { foldersInRepository, repositoryOf } from '../../system/folders-up.js';
import type { PackageManager } from '../../config/package-manager.js';

const ALSO_ON_FAILURE = '  if: ${{ !cancelled() }}';
const SINGLE_FILE = 'routeproof-report.html';

/** Most folders and commands need no quotes. */
const scalar = (text: string): string =>
  /^[A-Za-z.][\w ./&=-]*(:\w[\w ./&=-]*)*$/.test(text) ? text : JSON.stringify(text);

/** A GitHub Actions workflow that installs, runs these commands in `home`, keeps the report, and comments on the pull request. */
export function workflow(
  home: string,
  manager: PackageManager,
  commands: string[],
  /** The config names no base, so the workflow does. */
  namesBase = false,
  /** What the last command comes to, as a comment. */
  runner?: string,
): { file: string; text: string } {
  const root = repositoryOf(home) ?? manager.root;
  const fromRoot = (...names: string[]): string => withSlashes(path.relative(root, path.join(...names)));
  const step = (command: string, folder: string): string[] => [
    `- run: ${scalar(command)}`,
    ...(folder === root ? [] : [`  working-directory: ${scalar(fromRoot(folder))}`]),
  ];
  const versionFile = foldersInRepository(home)
    .flatMap((folder) => ['.nvmrc', '.node-version'].map((name) => fromRoot(folder, name)))
    .find((file) => !file.startsWith('../') && existsSync(path.join(root, file)));
  const steps = [
    '- uses: actions/checkout@v7',
    '  with:',
    '    lfs: true',
    '- uses: actions/setup-node@v7',
    '  with:',
    versionFile ? `    node-version-file: ${scalar(versionFile)}` : '    node-version: 24',
    ...(manager.name === 'bun' ? ['- uses: oven-sh/setup-bun@v2'] : []),
    // From version 25 on, Node comes without it.
    ...(/pnpm|yarn/.test(manager.name)
      ? ['- run: npm install --global --force corepack && corepack enable']
      : []),
    ...step(manager.install, manager.root),
    ...commands.flatMap((command, index) => [
      ...(runner && index === commands.length - 1 ? [`# This runs: ${runner}`] : []),
      ...step(command, home),
    ]),
    `# To accept its changes, download it and run: ${manager.exec} routeproof approve --from <folder>`,
    '- uses: actions/upload-artifact@v7',
    ALSO_ON_FAILURE,
    '  with:',
    '    name: routeproof-report',
    '    include-hidden-files: true',
    '    path: |',
    ...['report', 'results.json'].map((name) => `      ${fromRoot(home, '.routeproof', name)}`),
    ...step(`${manager.exec} routeproof report --single-file .routeproof/${SINGLE_FILE}`, home),
    ALSO_ON_FAILURE,
    '- uses: actions/upload-artifact@v7',
    '  id: report',
    ALSO_ON_FAILURE,
    '  with:',
    '    archive: false',
    '    include-hidden-files: true',
    `    path: ${scalar(fromRoot(home, '.routeproof', SINGLE_FILE))}`,
    ...step(`${manager.exec} routeproof comment --report-url "$REPORT_URL"`, home),
    ALSO_ON_FAILURE,
    '  env:',
    '    GITHUB_TOKEN: ${{ github.token }}',
    '    REPORT_URL: ${{ steps.report.outputs.artifact-url }}',
  ];
  const title = `name: ${scalar(['Visual tests', fromRoot(home)].filter(Boolean).join(' of '))}\n`;
  const usual = path.join(root, '.github/workflows/routeproof.yml');
  const isOfAnotherPackage =
    home !== root && existsSync(usual) && !readFileSync(usual, 'utf8').includes(`${fromRoot(home)}/`);
  return {
    file: isOfAnotherPackage
      ? usual.replace(/\.yml$/, () => `-${fromRoot(home).replace(/\W+/g, '-')}.yml`)
      : usual,
    text: `${title}on: [pull_request]
permissions:
  contents: read
  pull-requests: write
jobs:
  routeproof:
    runs-on: ubuntu-latest
${namesBase ? '    env:\n      ROUTEPROOF_AGAINST: ${{ github.base_ref }}\n' : ''}    steps:
${steps.map((line) => `      ${line}\n`).join('')}`,
  };
}
