// A `workflow_run` job comments for another run, the one that ran the tests.
import type { Api } from './api.js';

/** The parts of that run which tell its pull request. */
export interface WorkflowRun {
  id?: number;
  event?: string;
  head_sha?: string;
  head_branch?: string;
  head_repository?: { full_name?: string } | null;
  pull_requests?: { number: number; url?: string }[];
}

interface PullRequest {
  number: number;
  head?: { sha?: string; repo?: { full_name?: string } | null };
}

/**
 * The numbers of the pull requests in `repository` that a run may be for. GitHub lists none for a fork's run, and
 * for any run it also lists those that others have opened from this repository into theirs.
 */
export async function pullRequestsOf(run: WorkflowRun, repository: string, api: Api): Promise<number[]> {
  const source = run.head_repository?.full_name ?? repository;
  if (source.toLowerCase() === repository.toLowerCase()) {
    return (run.pull_requests ?? [])
      .filter(
        ({ url, number }) =>
          url === undefined ||
          url.toLowerCase().endsWith(`/repos/${repository.toLowerCase()}/pulls/${number}`),
      )
      .map(({ number }) => number);
  }
  const query = new URLSearchParams({ state: 'open', per_page: '100' });
  if (run.head_branch) query.set('head', `${source.split('/')[0]}:${run.head_branch}`);
  return (await api.list<PullRequest>(`/repos/${repository}/pulls?${query.toString()}`))
    .filter(({ head }) => head?.sha === run.head_sha && head?.repo?.full_name === source)
    .map(({ number }) => number);
}
