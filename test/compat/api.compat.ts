// A program that uses all that a release offered still compiles and runs.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { ROOT } from '../support/folders.js';
import { configOf, project, TWO_PAGES } from '../support/project.js';
import { install } from './install.js';
import { commandsAndFlags, declarationsOf, entryPointsOf, runtimeExports } from './surface.js';

// Only what the program compiles to is run. `noUnusedLocals` makes each of its imports a use.
const TSCONFIG = JSON.stringify({
  compilerOptions: {
    strict: true,
    noUnusedLocals: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'nodenext',
    types: ['node'],
    rootDir: 'source',
    outDir: '.',
  },
  include: ['source'],
  exclude: [],
});
const TSC = ['node', path.join(ROOT, 'node_modules/typescript/bin/tsc')];

const missingFrom = (present, wanted) => {
  const known = new Set(present);
  return [...new Set(wanted)].filter((line) => !known.has(line));
};

describe.for(inject('releases'))('the API of $version', async ({ version, root }) => {
  const folder = path.join(import.meta.dirname, 'programs', version);
  const { setUp, STEPS } = await import(path.join(folder, 'steps.ts'));

  function programBeside(build, files = {}) {
    const site = project(files, { base: { 'tsconfig.json': TSCONFIG }, link: false });
    fs.cpSync(path.join(folder, 'source'), path.join(site.home, 'source'), { recursive: true });
    install(site, build);
    return site;
  }

  describe('as its build tells it', () => {
    let released, today;

    async function surfaceOf(build) {
      // Importing routeproof/test discovers routes, so it needs a site.
      const site = programBeside(build, { ...TWO_PAGES, 'routeproof.config.ts': configOf() });
      const entries = entryPointsOf(root);
      const [runtime, commands] = await Promise.all([runtimeExports(site, entries), commandsAndFlags(site)]);
      return { runtime, commands, declarations: declarationsOf(site, entries) };
    }

    beforeAll(async () => {
      [released, today] = await Promise.all([root, ROOT].map(surfaceOf));
    });

    test('every export still loads, by import and by require', () => {
      expect(released.runtime).toContain('require routeproof/plugins slackPlugin: function');
      expect(missingFrom(today.runtime, released.runtime)).toEqual([]);
    });

    test('every export, key and field is still declared', () => {
      const offered = released.declarations.offered();
      expect(offered).toContain('require routeproof Config.ignore[].rect.width');
      expect(offered).toContain('import routeproof/plugins perfBudgetsPlugin().budgets.lcp');
      expect(offered).toContain('import routeproof Config: an interface can extend it');
      expect(missingFrom(today.declarations.offered(), offered)).toEqual([]);
    });

    test('every command and flag is still in the help', () => {
      expect(released.commands).toContain('merge --out');
      expect(missingFrom(today.commands, released.commands)).toEqual([]);
    });

    test('the program compiles against the release, and omits no export or key', () => {
      expect(released.declarations.errors()).toEqual([]);
      expect(released.declarations.omitted(released.runtime)).toEqual([]);
    });

    test('the program omits no command or flag', () => {
      const used = STEPS.flatMap(({ line }) => {
        const [bin, command, ...words] = line.split(' ');
        return bin === 'routeproof' ? [command, ...words.map((word) => `${command} ${word}`)] : [];
      });
      expect(missingFrom(used, released.commands)).toEqual([]);
    });
  });

  // Each step builds on those before it.
  describe("the program, with today's build", () => {
    const site = programBeside(ROOT);
    let world;

    beforeAll(async () => {
      world = await setUp(site);
      return world.close;
    });

    test('compiles with tsc --strict', async () => {
      expect(await site.start(TSC).ended).toMatchObject({ code: 0, output: '' });
    });

    test.for(STEPS.map((step) => [step.line, step]))('%s', async ([line, step]) => {
      const { before, env, until, code = 0, check } = step;
      const place = (await before?.(world)) ?? site;
      const running = place.start(line, { env: { ...world.env, ...env } });
      if (until) {
        try {
          await running.sees(until);
          await check(running, world);
        } finally {
          await running.interrupt();
        }
      } else {
        const result = await running.ended;
        expect(result.code, result.output).toBe(code);
        await check(result, { ...world, site: place });
      }
    });
  });
});
