import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { indented, jobName, scalar, SINGLE_FILE, type Job, type JobFile } from './job.js';

/** Also after a failure of the tests, but not of the install. */
const IF_INSTALLED = "  if: ${{ !cancelled() && steps.install.outcome == 'success' }}";

/** A GitHub Actions workflow that runs the job, keeps the report, and comments on the pull request. */
export function githubWorkflow(job: Job): JobFile {
  const { root, home, fromRoot } = job;
  const variables = Object.entries(job.variables).map(([name, value]) => `  ${name}: ${scalar(value)}`);
  // A merge queue has no base_ref. There, any branch gives way to the base of the queue's group.
  if (job.namesBase)
    variables.unshift(
      '  ROUTEPROOF_AGAINST: refs/heads/${{ github.base_ref || github.event.repository.default_branch }}',
    );
  const usual = path.join(root, '.github/workflows/routeproof.yml');
  const isOfAnotherPackage =
    home !== root && existsSync(usual) && !readFileSync(usual, 'utf8').includes(`${fromRoot(home)}/`);
  const caches = cacheSteps(job);
  const steps = [
    ...setUpSteps(job),
    ...caches.restore,
    ...testSteps(job),
    ...caches.save,
    ...reportSteps(job),
  ];
  return {
    file: isOfAnotherPackage ? path.join(usual, `../${jobName(job)}.yml`) : usual,
    text: `name: ${scalar(['Visual tests', fromRoot(home)].filter(Boolean).join(' of '))}
on: [pull_request, merge_group]
permissions:
  contents: read
  pull-requests: write
jobs:
  routeproof:
    runs-on: ubuntu-latest
${indented(4, variables.length > 0 ? ['env:', ...variables] : [])}    steps:
${indented(6, steps)}`,
  };
}

function run({ root, fromRoot }: Job, command: string, folder: string): string[] {
  return [
    `- run: ${scalar(command)}`,
    ...(folder === root ? [] : [`  working-directory: ${scalar(fromRoot(folder))}`]),
  ];
}

function setUpSteps(job: Job): string[] {
  const { nodeVersionFile, manager, packages, fromRoot, root } = job;
  return [
    '- uses: actions/checkout@v7',
    '  with:',
    '    # Builds ask git for tags and dates. If yours does not, a depth of 1 will do.',
    '    fetch-depth: 0',
    '    lfs: true',
    '    submodules: recursive',
    '- uses: actions/setup-node@v7',
    '  with:',
    nodeVersionFile ? `    node-version-file: ${scalar(fromRoot(nodeVersionFile))}` : '    node-version: 24',
    ...(manager.name === 'bun'
      ? ['- uses: oven-sh/setup-bun@v2', '  with:', `    bun-version: '${packages.version}'`]
      : packages.setUp.flatMap((command) => run(job, command, root))),
  ];
}

/** Restoring and saving are apart, since `actions/cache` saves nothing when the tests fail. */
function cacheSteps(job: Job): { restore: string[]; save: string[] } {
  const { packages, fromRoot, home } = job;
  const downloads = [
    '  with:',
    '    path: |',
    `      ${packages.cache.folder}`,
    '      ~/.cache/ms-playwright',
    `    key: ${scalar(`routeproof-downloads-\${{ hashFiles('${fromRoot(packages.keyFile).replaceAll("'", "''")}') }}`)}`,
  ];
  const prefix = `${jobName(job)}.passes-`;
  const passes = [
    '  with:',
    `    path: ${scalar(fromRoot(home, '.routeproof/cache'))}`,
    `    key: ${prefix}\${{ github.run_id }}-\${{ github.run_attempt }}`,
  ];
  return {
    restore: [
      '- uses: actions/cache/restore@v6',
      '  id: downloads',
      ...downloads,
      '- uses: actions/cache/restore@v6',
      ...passes,
      `    restore-keys: ${prefix}`,
    ],
    save: [
      '- uses: actions/cache/save@v6',
      IF_INSTALLED.replace(' }}', " && steps.downloads.outputs.cache-hit != 'true' }}"),
      ...downloads,
      '- uses: actions/cache/save@v6',
      IF_INSTALLED,
      ...passes,
    ],
  };
}

function testSteps(job: Job): string[] {
  const { manager, packages, home, build } = job;
  return [
    ...run(job, packages.install, manager.root),
    '  id: install',
    // The runner has Chrome.
    ...(job.hasOtherBrowsers ? run(job, `${manager.exec} routeproof install --with-deps`, home) : []),
    ...(build ? run(job, build, home) : []),
    `# This runs: ${job.runner}`,
    ...run(job, job.test(), home),
  ];
}

function reportSteps(job: Job): string[] {
  const { manager, home, fromRoot } = job;
  return [
    `# To accept its changes, download it and run: ${manager.exec} routeproof approve --from <folder>`,
    '- uses: actions/upload-artifact@v7',
    IF_INSTALLED,
    '  with:',
    '    name: routeproof-report',
    '    include-hidden-files: true',
    '    path: |',
    ...['report', 'results.json'].map((name) => `      ${fromRoot(home, '.routeproof', name)}`),
    ...run(job, `${manager.exec} routeproof report --single-file ${SINGLE_FILE}`, home),
    IF_INSTALLED,
    '- uses: actions/upload-artifact@v7',
    '  id: report',
    IF_INSTALLED,
    '  with:',
    '    archive: false',
    '    include-hidden-files: true',
    `    path: ${scalar(fromRoot(home, SINGLE_FILE))}`,
    ...run(job, `${manager.exec} routeproof comment --report-url "$REPORT_URL"`, home),
    IF_INSTALLED,
    '  env:',
    '    GITHUB_TOKEN: ${{ github.token }}',
    '    REPORT_URL: ${{ steps.report.outputs.artifact-url }}',
  ];
}
