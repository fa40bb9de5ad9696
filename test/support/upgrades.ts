// Projects that undo what Routeproof does to a runner's internals, as an upgrade of that runner might.
import { repository } from './git.js';

export const MISSED = /2 route tests should have run and did not/;
export const UNIT_TEST = { 'unit.test.js': "import { test } from 'vitest'; test('unit', () => {});" };

/** `undo` runs just after the plugin has set Vitest up. */
export const vitestWith = (undo, test = {}) => ({
  'vitest.config.ts': `import { routeproof } from 'routeproof/vitest';
    const upgrade = { name: 'upgrade', configureVitest({ vitest, project }) { ${undo} } };
    export default { plugins: [routeproof(), upgrade], test: ${JSON.stringify(test)} };`,
});

export const DEFEATED = {
  related: vitestWith(`const related = vitest.config.related?.filter((file) => !file.includes('.routeproof'));
    Object.defineProperty(vitest.config, 'related', { value: related, writable: true });`),
  exclude: vitestWith('project.markTestFile = undefined;', { exclude: ['**/node_modules/**', '**/.*/**'] }),
  setupFiles: vitestWith('project.config.setupFiles = [];'),
};

/** After this, `--changed` finds no change. */
export function commitAll(site) {
  repository({}, site.home);
}
