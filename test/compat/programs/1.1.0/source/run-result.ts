// The ways to build and to read a RunResult. This file is only compiled.
import type { Plugin, PluginContext, RunResult } from 'routeproof';

type Group = RunResult['groups'][number];
type TaggedResult = RunResult & { tag: string };

/** Has the fields of a RunResult, and does not extend RunResult. */
interface OwnResult extends Omit<RunResult, 'groups'> {
  groups: Group[];
}

const reporter: Plugin = {
  name: 'reporter',
  afterRun(result, { logger }) {
    const groups: Group[] = result.groups;
    const tagged: TaggedResult = { ...result, tag: 'nightly' };
    const storable: Omit<RunResult, 'config'> = { ...result, groups };
    logger.info(result.groups.filter(({ routes }) => routes.length > 1).map((group) => group.description));
    for (const { source } of [...tagged.groups, ...storable.groups]) logger.info(source?.file);
  },
};

export function unitTest(context: PluginContext, own: OwnResult): void {
  const withoutGroups: RunResult = {
    summary: { total: 0, passed: 0, regressions: 0, warnings: 0, newPages: 0, errors: 0 },
    diffs: [],
    timing: { discovery: 0, render: 0, compare: 0, ai: 0, total: 0 },
    config: context.config,
  };
  reporter.afterRun?.(withoutGroups, context);
  reporter.afterRun?.({ ...withoutGroups, groups: [{ description: 'Red', routes: [], ids: [] }] }, context);
  reporter.afterRun?.(own, context);
}
