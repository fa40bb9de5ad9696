import { readFileSync } from 'node:fs';
import { git } from './git.js';

/** The commit to compare with, where CI knows it, and otherwise only the branch. */
export interface PullRequestBase {
  branch: string;
  commit?: string;
}

interface GitHubEvent {
  pull_request?: { head?: { sha?: string } };
  merge_group?: { base_sha?: string; base_ref?: string };
}

/** Nothing unless CI is checking a pull request or a merge request. */
export async function pullRequestBase(repository: string): Promise<PullRequestBase | undefined> {
  const { env } = process;
  // A shallow clone hides the parents from all but this.
  const header = (await git(repository, ['cat-file', 'commit', 'HEAD'])).split('\n\n')[0] ?? '';
  const parents = [...header.matchAll(/^parent (\w+)$/gm)].map(([, hash]) => hash);
  const firstOfMerge = parents.length === 2 ? parents[0] : undefined;

  if (env.CI_MERGE_REQUEST_DIFF_BASE_SHA || env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME) {
    const { CI_MERGE_REQUEST_TARGET_BRANCH_SHA: target, CI_MERGE_REQUEST_EVENT_TYPE: type } = env;
    const isMerged = type ? type !== 'detached' : Boolean(target);
    return {
      branch: env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME || 'the target branch',
      commit: (isMerged ? (firstOfMerge ?? target) : env.CI_MERGE_REQUEST_DIFF_BASE_SHA) || undefined,
    };
  }

  const { pull_request: request, merge_group: queue } = gitHubEvent();
  if (queue?.base_sha)
    return { branch: queue.base_ref?.replace('refs/heads/', '') ?? 'the queue', commit: queue.base_sha };
  if (!env.GITHUB_BASE_REF) return undefined;
  // The branch's own last commit may be a merge too, whose first parent is no base.
  const [tip, head] = [request?.head?.sha, await git(repository, ['rev-parse', 'HEAD'])];
  const isTestMerge =
    (tip !== undefined && parents[1] === tip) ||
    (tip !== head && (env.GITHUB_SHA || head) === head && env.GITHUB_EVENT_NAME !== 'pull_request_target');
  return { branch: env.GITHUB_BASE_REF, commit: isTestMerge ? firstOfMerge : undefined };
}

function gitHubEvent(): GitHubEvent {
  try {
    return Object(JSON.parse(readFileSync(process.env.GITHUB_EVENT_PATH ?? '', 'utf8'))) as GitHubEvent;
  } catch {
    return {};
  }
}
