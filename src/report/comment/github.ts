import { readFileSync } from 'node:fs';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { Api, hasStatus, tokenIn, webAddress } from './api.js';
import { commitImages } from './images-branch.js';
import { NoComment, requireVariable, type Thread } from './thread.js';
import { pullRequestsOf, type WorkflowRun } from './workflow-run.js';

const NO_PULL_REQUEST = 'This job is not for a pull request, so there is nothing to comment on.';

interface PullRequestSide {
  sha?: string;
  repo?: { full_name?: string } | null;
}

/** The parts of a workflow's event that tell its pull request. */
interface WorkflowEvent {
  pull_request?: { number?: number; head?: PullRequestSide; updated_at?: string };
  issue?: { number?: number; pull_request?: object };
  workflow_run?: WorkflowRun;
}

interface IssueComment {
  id: number;
  body?: string;
  user: { id: number; type?: string } | null;
}

/** The pull request that a GitHub Actions job is for. */
export async function githubThread(
  env: NodeJS.ProcessEnv,
  { number: given, imagesBranch }: { number?: number; imagesBranch?: string },
): Promise<Thread> {
  const { pull_request: pull, issue, workflow_run: testRun } = readEvent(env.GITHUB_EVENT_PATH);
  const named = Number(
    given ??
      pull?.number ??
      (issue?.pull_request && issue.number) ??
      /^refs\/pull\/(\d+)\//.exec(env.GITHUB_REF ?? '')?.[1],
  );
  if (!named && !testRun) throw new NoComment(NO_PULL_REQUEST);
  const repository = requireVariable(env, 'GITHUB_REPOSITORY', /^[\w.-]+\/[\w.-]+$/, 'owner/name');
  const isFork = pull?.head?.repo !== undefined && pull.head.repo?.full_name !== repository;
  const token = tokenIn(env, 'GITHUB_TOKEN');
  if (!token && isFork) throw new NoComment('No comment was made: the job of a fork has no GITHUB_TOKEN.');
  if (!token)
    throw new RouteproofError('GITHUB_TOKEN is not set.', {
      remedy: 'Give the step "env: GITHUB_TOKEN: ${{ github.token }}".',
    });

  const api = new Api(
    'GitHub',
    webAddress(env.GITHUB_API_URL || 'https://api.github.com', 'GITHUB_API_URL'),
    {
      accept: 'application/vnd.github+json',
      authorization: `Bearer ${token}`,
    },
  );
  const number = named || (await onlyPullRequestOf(testRun ?? {}, repository, api));
  const site = `${webAddress(env.GITHUB_SERVER_URL || 'https://github.com', 'GITHUB_SERVER_URL')}/${repository}`;
  const issues = `/repos/${repository}/issues`;
  const run = Number(testRun?.id ?? env.GITHUB_RUN_ID) || undefined;
  return {
    title: `pull request ${number}`,
    job: {
      run,
      url: run ? `${site}/actions/runs/${run}` : undefined,
      commit: pull?.head?.sha ?? testRun?.head_sha,
      notBefore: Date.parse(pull?.updated_at ?? '') || undefined,
    },
    async ownComments() {
      // The token of a workflow or an app is no user's, and writes as a bot.
      const self = await api.call<{ id: number }>('GET', '/user').catch((error: unknown) => {
        if (!hasStatus(error, 403, 404)) throw error;
      });
      const comments = await api.list<IssueComment>(`${issues}/${number}/comments?per_page=100`);
      return comments.flatMap(({ id, body = '', user }) =>
        user && (self ? user.id === self.id : user.type === 'Bot') ? { id, body, author: user.id } : [],
      );
    },
    create: async (body) => void (await api.call('POST', `${issues}/${number}/comments`, { body })),
    update: async (id, body) => void (await api.call('PATCH', `${issues}/comments/${id}`, { body })),
    host: imagesBranch
      ? async (uploads) => {
          const commit = await commitImages(api, repository, imagesBranch, uploads);
          return uploads.map(({ name }) => `${site}/blob/${commit}/${name}?raw=true`);
        }
      : undefined,
    explain(error) {
      // Dependabot's token is read-only too, though its branch is in the repository.
      if (hasStatus(error, 403)) {
        return isFork
          ? new NoComment(
              "No comment was made: the token of a fork's pull request is read-only. The summary is on the job's page.",
            )
          : new NoComment(`No comment was made, since the token may not write one. ${error.message}`, {
              remedy: 'Give the job "permissions: pull-requests: write".',
            });
      }
      return hasStatus(error, 401, 404)
        ? new RouteproofError(error.message, {
            remedy: `Check that GITHUB_TOKEN is valid and may read pull request ${number} of ${repository}.`,
          })
        : error;
    },
  };
}

async function onlyPullRequestOf(run: WorkflowRun, repository: string, api: Api): Promise<number> {
  const numbers = await pullRequestsOf(run, repository, api);
  const [number] = numbers;
  if (number && numbers.length === 1) return number;
  if (!number && !run.event?.startsWith('pull_request')) throw new NoComment(NO_PULL_REQUEST);
  const reason = number
    ? `the run's commit is in the pull requests ${numbers.join(' and ')}`
    : `no open pull request of ${repository} ends with the run's commit`;
  throw new NoComment(`No comment was made: ${reason}.`, { remedy: 'Name one with --pr.' });
}

function readEvent(file: string | undefined): WorkflowEvent {
  try {
    return file ? (Object(JSON.parse(readFileSync(file, 'utf8'))) as WorkflowEvent) : {};
  } catch (error) {
    throw new RouteproofError(
      `Could not read the event in GITHUB_EVENT_PATH (${file}): ${messageOf(error)}.`,
      { remedy: 'Unset it, and name the pull request with --pr.' },
    );
  }
}
