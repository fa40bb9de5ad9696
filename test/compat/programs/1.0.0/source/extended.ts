// Types that are built on RunResult. This file is only compiled.
import type { Plugin, RunResult } from 'routeproof';

export interface TaggedResult extends RunResult {
  tag: string;
}

export interface OwnedResult extends RunResult {
  groups: (RunResult['groups'][number] & { owner: string })[];
}

export abstract class StoredResult implements RunResult {
  abstract summary: RunResult['summary'];
  abstract diffs: RunResult['diffs'];
  abstract groups: RunResult['groups'];
  abstract timing: RunResult['timing'];
  abstract config: RunResult['config'];
}

const causesOf = ({ groups }: Pick<RunResult, 'groups'>): string[] =>
  groups.map((group) => group.description);

export const tagging: Plugin = {
  name: 'tagging',
  afterRun(result, { logger }) {
    const tagged: TaggedResult = { ...result, tag: 'nightly' };
    logger.info(`${tagged.tag}: ${tagged.groups.length} causes, ${causesOf(result).join()}`);
  },
};
