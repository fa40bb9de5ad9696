// Stand-ins for the runners of GitHub and GitLab. They run a job's own commands, and leave out its actions.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'yaml';
import { folderWith } from '../support/folders.js';
import { shellIn } from './installed.js';

const yamlIn = (home, name) => parse(fs.readFileSync(path.join(home, name), 'utf8'));
const mapValues = (object = {}, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(String(value))]));

async function bash(script, cwd, env) {
  const file = path.join(folderWith({ 'step.sh': script }), 'step.sh');
  return shellIn(cwd, { CI: 'true', ...env })(`bash -e -o pipefail "${file}" 2>&1`).then(
    ({ stdout }) => ({ passed: true, output: stdout }),
    ({ message }) => ({ passed: false, output: message }),
  );
}

/** Gives the commands that ran, those that failed, and what all printed. */
export async function runOnGitHub(home, env) {
  const job = yamlIn(home, '.github/workflows/routeproof.yml').jobs.routeproof;
  const result = { ran: [], failed: [], output: '' };
  const outcomes = {};
  const terms = () => ({
    '!cancelled()': true,
    "steps.install.outcome == 'success'": outcomes.install === true,
    'steps.report.outputs.artifact-url': 'https://example.com/report',
    'github.token': env.GITHUB_TOKEN,
    'github.base_ref || github.event.repository.default_branch': env.GITHUB_BASE_REF || 'main',
  });
  const valueOf = (term) => {
    if (!(term in terms())) throw new Error(`The stand-in does not know "${term}".`);
    return terms()[term];
  };
  const fill = (text) =>
    text.replace(/\$\{\{ (.*?) \}\}/g, (_, code) =>
      code
        .split(' && ')
        .map(valueOf)
        .reduce((a, b) => a && b),
    );

  for (const step of job.steps.filter(({ run }) => run)) {
    if (step.if ? fill(step.if) !== 'true' : result.failed.length > 0) continue;
    const variables = { ...env, GITHUB_TOKEN: undefined, ...mapValues({ ...job.env, ...step.env }, fill) };
    const { passed, output } = await bash(
      step.run,
      path.join(home, step['working-directory'] ?? '.'),
      variables,
    );
    outcomes[step.id] = passed;
    result.ran.push(step.run);
    if (!passed) result.failed.push(step.run);
    result.output += output;
  }
  return result;
}

/** The browser is the machine's, since no test asks a download host. */
export async function runOnGitLab(home, env) {
  const [job] = Object.values(yamlIn(home, '.gitlab-ci.yml'));
  const given = { ...env, CI_PROJECT_DIR: home };
  const variables = mapValues(job.variables, (text) => text.replace(/\$(\w+)/g, (_, name) => given[name]));
  delete variables.PLAYWRIGHT_BROWSERS_PATH;
  const script = job.script.filter((line) => !line.endsWith('routeproof install --with-deps')).join('\n');
  return { job, ...(await bash(script, home, { ...given, ...variables })) };
}
