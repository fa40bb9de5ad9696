import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { findConfigFile } from '../../config/find.js';
import { manifestOf } from '../../config/project.js';
import { say, UsageError, type Action } from '../command.js';
import { packageManagerOf } from '../init/package-manager.js';
import { chooseRunner } from '../init/runner-config.js';
import { chooseSite } from '../init/site-config.js';
import { workflow } from '../init/workflow.js';

export const run: Action = ({ flags }) => {
  if (flags.dev && flags.build) throw new UsageError('Give either --dev or --build.');
  const home = process.cwd();
  const write = (name: string, text: string): void => {
    const file = path.join(home, name);
    if (existsSync(file)) return say(`Kept ${name}, which already exists.`);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
    say(`Wrote ${name}`);
  };

  const existing = findConfigFile(home);
  const site = existing ? undefined : chooseSite(home, flags.dev ? 'dev' : flags.build ? 'build' : undefined);
  if (site) say(site.description);
  const source = `import type { Config } from 'routeproof';\n\nexport default ${inspect({ ...site?.config, failOn: ['errors'] }, { depth: 5, compact: false })} satisfies Config;\n`;
  write(path.basename(existing ?? 'routeproof.config.ts'), source);
  const { file, testCommand, advice } = chooseRunner(home);
  if (file) write(file.name, file.text);
  const manager = packageManagerOf(home);
  // A config of our own making builds the site itself.
  const buildCommand = site ? undefined : manifestOf(home).scripts?.build && manager.run('build');
  if (flags.ci)
    write(
      '.github/workflows/routeproof.yml',
      workflow([manager.install, buildCommand ?? '', testCommand].filter(Boolean)),
    );

  if (advice) say(`\n${advice}`);
  say(
    `\nRecord the baselines, and commit __baselines__:\n  ${testCommand}\nFrom then on, the same command shows what has changed.`,
  );
  return Promise.resolve(0);
};
