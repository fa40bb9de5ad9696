import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { shellWord } from '../../../messages/own-command.js';
import { indented, jobName, scalar, SINGLE_FILE, type Job, type JobFile } from './job.js';

const JUNIT_FILE = '.routeproof/junit.xml';
const TOKEN_ADVICE =
  'For a comment on each merge request, add a masked CI/CD variable GITLAB_TOKEN: an access token with the scope "api".';

/** A GitLab CI job for merge requests. Beside a `.gitlab-ci.yml` of the user's, it gets a file of its own. */
export function gitlabJob(job: Job): JobFile {
  const name = jobName(job);
  const text = `${name}:\n${indented(2, keysOf(job))}`;
  const usual = path.join(job.root, '.gitlab-ci.yml');
  const existing = existsSync(usual) ? readFileSync(usual, 'utf8') : undefined;
  if (existing === undefined || existing.split(/\r?\n/).includes(`${name}:`))
    return { file: usual, text, advice: TOKEN_ADVICE };

  const own = `.gitlab/${name}.yml`;
  const including = `Add this to .gitlab-ci.yml, which must have the stage "test" and run merge request pipelines:\n  include:\n    - local: ${own}\n`;
  return {
    file: path.join(job.root, own),
    text,
    advice: `${existing.includes(own) ? '' : including}${TOKEN_ADVICE}`,
  };
}

function keysOf(job: Job): string[] {
  const { fromRoot, home, manager } = job;
  // GitLab caches only what is in the project's folder.
  const downloads = fromRoot(home, '.routeproof/downloads');
  const variables = {
    GIT_SUBMODULE_STRATEGY: 'recursive',
    GIT_SUBMODULE_FORCE_HTTPS: 'true',
    PLAYWRIGHT_BROWSERS_PATH: `$CI_PROJECT_DIR/${downloads}/browsers`,
    ...Object.fromEntries(
      job.packages.cache.variables.map((name) => [name, `$CI_PROJECT_DIR/${downloads}/packages`]),
    ),
    ...(job.namesBase && { ROUTEPROOF_AGAINST: 'refs/heads/$CI_MERGE_REQUEST_TARGET_BRANCH_NAME' }),
    ...job.variables,
  };
  const list = (...names: string[]): string[] => names.map((name) => `    - ${scalar(fromRoot(home, name))}`);
  return [
    `image: node:${imageTagOf(job)}`,
    'rules:',
    '  - if: $CI_PIPELINE_SOURCE == "merge_request_event"',
    'variables:',
    '  # Builds ask git for tags and dates. If yours does not, a depth of 1 will do.',
    '  GIT_DEPTH: 0',
    ...Object.entries(variables).map(([name, value]) => `  ${name}: ${scalar(value)}`),
    'cache:',
    `  key: ${jobName(job)}-$CI_MERGE_REQUEST_IID`,
    '  when: always',
    '  paths:',
    ...list('.routeproof/downloads', '.routeproof/cache'),
    'script:',
    ...scriptOf(job).map((line) => (line.startsWith('#') ? `  ${line}` : `  - ${scalar(line)}`)),
    `# To accept its changes, download it and run: ${manager.exec} routeproof approve --from <folder>`,
    'artifacts:',
    '  when: always',
    '  paths:',
    ...list('.routeproof/report', '.routeproof/results.json', SINGLE_FILE),
    ...(hasJunit(job) ? ['  reports:', `    junit: ${scalar(fromRoot(home, JUNIT_FILE))}`] : []),
  ];
}

/** Jest needs another package for it. */
const hasJunit = ({ runner }: Job): boolean => runner.startsWith('vitest');

/** The comment is not in `after_script`, which would also run after a failed install. */
function scriptOf(job: Job): string[] {
  const { root, home, fromRoot, manager, packages, build } = job;
  const changeFolder = (from: string, to: string): string[] =>
    from === to
      ? []
      : [`cd ${shellWord(`./${path.posix.relative(`/${fromRoot(from)}`, `/${fromRoot(to)}`)}`)}`];
  const report = fromRoot(home, SINGLE_FILE).split('/').map(encodeURIComponent).join('/');
  const reporters = `--reporter=default --reporter=junit --outputFile.junit=${JUNIT_FILE}`;
  return [
    'if git grep -q filter=lfs -- "*.gitattributes"; then git lfs version || (apt-get update && apt-get install -y git-lfs); fi',
    ...packages.setUp,
    ...changeFolder(root, manager.root),
    packages.install,
    ...changeFolder(manager.root, home),
    `${manager.exec} routeproof install --with-deps`,
    `# This runs: ${job.runner}`,
    `${[build, job.test(hasJunit(job) ? reporters : undefined)].filter(Boolean).join(' && ')} || failed=1`,
    `${manager.exec} routeproof report --single-file ${SINGLE_FILE} || failed=1`,
    `if [ -n "$GITLAB_TOKEN" ]; then ${manager.exec} routeproof comment --report-url "$CI_JOB_URL/artifacts/file/${report}"; fi`,
    'test -z "$failed"',
  ];
}

/** The image's tag for a version such as `v22.1.0` or `lts/jod`. */
function imageTagOf({ nodeVersionFile }: Job): string {
  const version = nodeVersionFile ? readFileSync(nodeVersionFile, 'utf8') : '';
  const [, number, codename] = /^(?:v?(\d+(?:\.\d+){0,2})|lts\/([a-z]+))/im.exec(version) ?? [];
  return number ?? codename?.toLowerCase() ?? '24';
}
