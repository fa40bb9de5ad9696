import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../support/folders.js';
import { repository } from '../support/git.js';
import { page } from '../support/server.js';
import { shellIn, tarball } from './installed.js';

const REGISTRY = execSync('npm config get registry', { encoding: 'utf8' }).trim();
const OWN = 'routeproof@file:../../vendor/routeproof.tgz';
const styleWith = (color) => ({ 'packages/ui/ui.css': `.buy { border: 0; background: ${color} }` });

const workspaceWith = (ui) => ({
  '.gitignore': 'node_modules\n.yarn\n.pnp.*\n',
  'package.json': JSON.stringify({ private: true, workspaces: ['apps/*', 'packages/*'] }),
  'vendor/routeproof.tgz': fs.readFileSync(tarball),
  'packages/ui/package.json': JSON.stringify({ name: 'ui', version: '1.0.0' }),
  ...styleWith('#4e73df'),
  'apps/web/package.json': JSON.stringify({
    name: 'web',
    version: '1.0.0',
    type: 'module',
    scripts: { dev: 'vite', build: 'vite build' },
    dependencies: { ui, vite: '8' },
  }),
  'apps/web/index.html': page('<button class="buy">Pay</button><script type="module" src="/a.js"></script>'),
  'apps/web/a.js': "import 'ui/ui.css';",
});

test.for([
  { from: 'npm@10', manager: 'npm', exec: 'npx', ui: '1.0.0' },
  { from: 'pnpm@10', manager: 'pnpm', more: { 'pnpm-workspace.yaml': 'packages: [apps/*, packages/*]' } },
  { from: 'yarn@1', manager: 'yarn', ui: '1.0.0' },
  // It installs by Plug'n'Play.
  { from: '@yarnpkg/cli-dist@4', manager: 'yarn' },
  { from: 'bun@1', manager: 'bun' },
])(
  'in a workspace of $from, the workflow catches a change of another package',
  async ({ from, manager, exec = manager, ui = 'workspace:*', more }) => {
    const tools = folderWith({ 'package.json': '{}' });
    await shellIn(tools)(`npm install ${from}`);
    const env = {
      PATH: path.join(tools, 'node_modules/.bin') + path.delimiter + process.env.PATH,
      [from === 'yarn@1' ? 'YARN_REGISTRY' : 'YARN_NPM_REGISTRY_SERVER']: REGISTRY,
      YARN_GLOBAL_FOLDER: path.join(tools, 'yarn'),
      ROUTEPROOF_BASES: path.join(tools, 'bases'),
      NO_COLOR: '1',
    };
    const shellOf =
      ({ home }, CI) =>
      (line, folder = 'apps/web') =>
        shellIn(path.join(home, folder), { ...env, CI })(line);

    const laptop = repository({ ...workspaceWith(ui), ...more });
    const onLaptop = shellOf(laptop, undefined);
    await onLaptop(`${manager} install`, '.');
    laptop.commit();
    laptop.git('switch -qc visual-tests');
    await onLaptop(`${manager} add -D ${OWN} vitest@4`);
    await onLaptop(`${exec} routeproof init --ci`);

    const ci = laptop.checkOutInCi(laptop.commit(styleWith('#3b82f6')));
    const inCi = shellOf(ci, 'true');
    const workflow = parse(fs.readFileSync(path.join(ci.home, '.github/workflows/routeproof.yml'), 'utf8'));
    const [install, check] = workflow.jobs.routeproof.steps
      .filter(({ run }) => run && !run.includes('corepack'))
      .map((step) => () => inCi(step.run, step['working-directory'] ?? '.'));
    await install();
    const { message } = await check().catch((error) => error);
    expect(message).toContain('background-color #4e73df → #3b82f6');
    expect(message).toContain('packages/ui/ui.css:1 (.buy)');

    const [, accept] = /To accept it, run "(.+? test:visual .+?)"/.exec(message);
    const [, cli] = /review it with "(.+) report"/.exec(message);
    // Offline, so that `npx` cannot fetch a package of that name.
    expect((await inCi(`npm_config_offline=true ${cli} explain`)).stdout).toContain('#3b82f6');
    await shellOf(ci, undefined)(accept);
    expect((await check()).stdout).toMatch(/Tests +3 passed/);
  },
);
