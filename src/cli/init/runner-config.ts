import path from 'node:path';
import { globSync } from 'tinyglobby';
import { dependenciesOf, manifestOf } from '../../config/project.js';
import { VITEST_TO_INSTALL, type Runner } from '../../config/runner-version.js';
import { runnerConfigs } from '../project-config.js';
import { packageManagerOf } from '../../config/package-manager.js';

export interface RunnerChoice {
  /** The config to write, unless one already uses Routeproof. */
  file?: { name: string; text: string };
  /** What runs the route tests, as a package script would have it. */
  command: string;
  advice?: string;
}

/** Vitest, unless the project has only Jest. */
export function runnerOf(home: string): Runner {
  const dependencies = dependenciesOf(home);
  return dependencies.includes('jest') && !dependencies.includes('vitest') ? 'jest' : 'vitest';
}

/** A project with tests of its own gets a second config, since the first is never edited. */
export function chooseRunner(home: string): RunnerChoice {
  const dependencies = dependenciesOf(home);
  const manifest = manifestOf(home);
  const isJest = runnerOf(home) === 'jest';
  const [runner, command] = isJest ? ['jest', 'jest'] : ['vitest', 'vitest run'];
  const configs = runnerConfigs(home)
    .map(({ file, text }) => ({ name: path.basename(file), text }))
    .filter(({ name }) => name.startsWith('jest') === isJest);
  const commandFor = (name: string): string =>
    name.includes('.routeproof.') ? `${command} -c ${name}` : command;

  const wired = configs.find(({ text }) => text.includes('routeproof'));
  if (wired) return { command: commandFor(wired.name) };
  // Vitest would read a vitest.config in place of the vite.config that existing tests rely on.
  const hasTests = globSync('**/*.{test,spec}.*', { cwd: home, ignore: ['**/node_modules/**'] }).length > 0;
  const isTaken =
    configs.some(({ name, text }) => !name.startsWith('vite.') || hasTests || /\btest\s*:/.test(text)) ||
    (hasTests && Object.values(manifest.scripts ?? {}).some((line) => line.includes(runner))) ||
    (isJest && manifest.jest !== undefined);
  const name = `${runner}${isTaken ? '.routeproof' : ''}.config.${isJest ? 'cjs' : manifest.type === 'module' ? 'ts' : 'mts'}`;
  const text = isJest
    ? `module.exports = { preset: 'routeproof'${isTaken ? ", testMatch: ['**/.routeproof/jest/__tests__/*.js', '**/*.visual.js']" : ''} };\n`
    : `import { routeproof } from 'routeproof/vitest';\n\nexport default { plugins: [routeproof()]${isTaken ? ", test: { include: ['**/*.visual.{js,ts}'] }" : ''} };\n`;
  const line = isJest ? "preset: 'routeproof'" : 'routeproof() from routeproof/vitest to its plugins';
  const { add, root } = packageManagerOf(home);
  const advice = ![...dependencies, ...dependenciesOf(root)].includes(runner)
    ? `Install the test runner first: ${add} ${VITEST_TO_INSTALL}`
    : isTaken
      ? secondConfigAdvice(name, line, isJest)
      : undefined;
  return { file: { name, text }, command: commandFor(name), advice };
}

function secondConfigAdvice(name: string, line: string, isJest: boolean): string {
  return [
    `Your own tests run as before. ${name} runs the route tests, and specs that are named *.visual.${isJest ? 'js' : 'ts'}.`,
    `An editor's "Run All Tests" starts only one config, and so can pass with no visual test.`,
    `To run all tests together, there too, add ${line} in your own config, delete ${name}, and take "-c ${name}" out of the scripts in package.json.`,
  ].join('\n');
}
