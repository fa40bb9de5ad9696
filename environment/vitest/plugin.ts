import path from 'node:path';
import { escapePath } from 'tinyglobby';
import type { RunnerTaskResultPack } from 'vitest';
import type { Plugin } from 'vitest/config';
import type {
  TestProject,
  TestSequencer,
  TestSequencerConstructor,
  TestSpecification,
  Vitest,
} from 'vitest/node';
import { requireSupportedRunner } from '../../src/config/runner-version.js';
import type { Config } from '../../src/config/types.js';
import { logger } from '../../src/messages/logger.js';
import { isInEditor } from '../../src/system/editor.js';
import { withSlashes } from '../../src/system/files.js';
import { patternAsTyped } from '../../src/system/git-bash.js';
import { builtFile } from '../../src/system/own-package.js';
import { SPEC_TIMEOUT } from '../limits.js';
import { endRunFirst, presentFailures } from './editor/output.js';
import { attachImagesToJunit } from './junit.js';
import { keepDespiteChanged, keepDespiteExclude } from './keep-route-tests.js';
import { Link, links } from './link.js';
import { requireRouteTests } from './require-route-tests.js';
import { shortenOutput } from './short-output.js';

export type { RouteproofMatchers } from '../../matchers/types.js';

/** Wires the matchers, the global setup and the route tests. Keys of `inline` replace those of the config file. */
export function routeproof(inline?: Config): Plugin {
  return {
    name: 'routeproof',
    // The commands read the inline config from here.
    api: { inline },
    config({ test }) {
      const projects = test?.projects;
      if (projects && !projects.some((project) => typeof project === 'object' && 'extends' in project)) {
        logger.warn(
          'routeproof() has no effect beside "projects". Move it into the plugins of the project that tests the site.',
        );
      }
      // A linked copy of this package is outside node_modules, where Vite would transform all of it.
      const ownCode = new RegExp(
        `^${withSlashes(builtFile('')).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}/(?!vitest-setup)`,
      );
      return {
        server: { watch: { ignored: ['**/.routeproof/**'] } },
        test: {
          testTimeout: test?.testTimeout ?? SPEC_TIMEOUT,
          hookTimeout: test?.hookTimeout ?? SPEC_TIMEOUT,
          attachmentsDir: test?.attachmentsDir ?? '.routeproof/attachments',
          server: { deps: { external: [ownCode] } },
        },
      };
    },
    configResolved({ server, plugins, root }) {
      // An old Vitest never calls `configureVitest`. Vite alone may read the same config, to build the site.
      if (plugins.some(({ name }) => /^vitest(:|$)/.test(name))) requireSupportedRunner('vitest', root);
      // For jsdom and its kin, Vite refuses a setup file outside the project, as it is in a linked or hoisted copy.
      server.fs.allow.push(withSlashes(builtFile('')));
    },
    async configureVitest({ project, vitest }) {
      attachImagesToJunit(vitest);
      // Tests that run inside a browser cannot reach the main process.
      if (project.config.browser.enabled || vitest.config.mergeReports) return;
      restoreNamePattern(vitest);
      const { config } = project;
      config.setupFiles = [withSlashes(builtFile('vitest-setup.js')), ...config.setupFiles];
      config.globalSetup = [...[config.globalSetup].flat(), withSlashes(builtFile('global-setup.js'))];
      const shared = vitest.projects
        .map((other) => links.get(other))
        .find((link) => link?.owner.homeFolder === path.resolve(config.root));
      shared?.projects.push(project);
      const link = shared ?? linkProject(project, vitest, inline);
      links.set(project, link);
      // From Vitest 5 on, `list` reads the files without any setup.
      if (
        !shared &&
        process.argv.slice(2).find((word) => /^(list|run|watch|dev|related)$/.test(word)) === 'list'
      )
        await link.prepareList();
    },
  };
}

/** Undoes what Git Bash makes of `-t /about`. Vitest keeps the pattern in several places. */
function restoreNamePattern(vitest: Vitest): void {
  const given = vitest.config.testNamePattern;
  const typed = given && patternAsTyped(given);
  if (!typed || typed === given) return;
  for (const { config } of [vitest, ...vitest.projects]) config.testNamePattern = typed;
  vitest.setGlobalTestNamePattern(typed);
}

function linkProject(project: TestProject, vitest: Vitest, inline?: Config): Link {
  const link = new Link(project, inline);
  link.routeTests.reserve();
  // An editor matches a changed file against `include` by its relative path.
  const { dir, root } = project.config;
  project.config.include = [
    ...project.config.include,
    ...link.routeTests.files.map((file) => escapePath(withSlashes(path.relative(dir || root, file)))),
  ];
  keepDespiteExclude(project, link.routeTests.files);
  keepDespiteChanged(vitest, link.routeTests.files);
  // A reporter is the only thing that Vitest tells of the start and the end of every run.
  vitest.config.reporters.push({
    onInit: () => shortenOutput(vitest, (file) => link.isRouteTest(file)),
    onTestRunStart: (specs) => link.onTestRunStart(specs),
    onTestModuleQueued: () => link.onTestModuleQueued(),
    onTestRunEnd: (...args) => link.onTestRunEnd(...args),
  });
  if (isInEditor()) serveEditor(vitest, link);
  requireRouteTests(vitest, link);
  vitest.onClose(() => link.close());
  const { shard, sequence } = vitest.config;
  if (shard) sequence.sequencer = shardingRouteTests(sequence.sequencer, link, shard.index);
  return link;
}

function serveEditor(vitest: Vitest, link: Link): void {
  const reporter = {
    onInit(): Promise<void> {
      endRunFirst(vitest, (...args) => link.onTestRunEnd(...args));
      return link.watchForEditor();
    },
    // Not a public hook, but the one from which the editor takes its results.
    onTaskUpdate: (packs: RunnerTaskResultPack[]) => presentFailures(packs, link.owner.homeFolder),
  };
  // First, so that the editor's reporter gets the failures as this one leaves them.
  vitest.config.reporters.unshift(reporter);
}

/** Vitest deals files out by a hash of their paths. Each shard must get the route file of its own number. */
function shardingRouteTests(
  Base: TestSequencerConstructor,
  link: Link,
  index: number,
): TestSequencerConstructor {
  return class implements TestSequencer {
    readonly #base: TestSequencer;

    constructor(vitest: Vitest) {
      this.#base = new Base(vitest);
    }

    async shard(specs: TestSpecification[]): Promise<TestSpecification[]> {
      const own = specs.filter(({ moduleId }) => path.resolve(moduleId) === link.routeTests.files[index - 1]);
      return [
        ...own,
        ...(await this.#base.shard(specs.filter(({ moduleId }) => !link.isRouteTest(moduleId)))),
      ];
    }

    async sort(specs: TestSpecification[]): Promise<TestSpecification[]> {
      return this.#base.sort(specs);
    }
  };
}
