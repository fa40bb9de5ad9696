import { RouteproofError } from '../../messages/errors.js';
import { Api, hasStatus, tokenIn, webAddress } from './api.js';
import { NoComment, requireVariable, type Thread, type Upload } from './thread.js';

const TOKEN_REMEDY =
  'GITLAB_TOKEN needs an access token with the scope "api", in a variable that is masked and not protected.';

interface Note {
  id: number;
  body: string;
  system?: boolean;
  author: { id: number };
}

/** The merge request that a GitLab CI job is for. */
export function gitlabThread(env: NodeJS.ProcessEnv, { number: given }: { number?: number }): Thread {
  const number = given ?? Number(env.CI_MERGE_REQUEST_IID);
  if (!number) {
    throw new NoComment('This job is not in a merge request pipeline, so there is nothing to comment on.');
  }
  // The pipeline of a fork runs in the fork, and the merge request belongs to the project that it is for.
  const variable = env.CI_MERGE_REQUEST_PROJECT_ID ? 'CI_MERGE_REQUEST_PROJECT_ID' : 'CI_PROJECT_ID';
  const id = requireVariable(env, variable, /^\d+$/, '42');
  const isFork = (env.CI_MERGE_REQUEST_SOURCE_PROJECT_ID || id) !== id;
  const token = tokenIn(env, 'GITLAB_TOKEN');
  if (!token && isFork) throw new NoComment('No comment was made: the job of a fork has no GITLAB_TOKEN.');
  if (!token)
    throw new RouteproofError('There is no token, and CI_JOB_TOKEN cannot write comments.', {
      remedy: TOKEN_REMEDY,
    });

  const api = new Api('GitLab', webAddress(env.CI_API_V4_URL ?? '', 'CI_API_V4_URL'), {
    'private-token': token,
  });
  const notes = `/projects/${id}/merge_requests/${number}/notes`;
  const upload = async ({ name, png }: Upload): Promise<string> => {
    const form = new FormData();
    form.set('file', new Blob([new Uint8Array(png)], { type: 'image/png' }), name);
    return (await api.call<{ url: string }>('POST', `/projects/${id}/uploads`, form)).url;
  };
  return {
    title: `merge request ${number}`,
    job: {
      run: Number(env.CI_PIPELINE_ID) || undefined,
      url: env.CI_JOB_URL,
      // With merged results, CI_COMMIT_SHA is a merge that is on no branch.
      commit: env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA || env.CI_COMMIT_SHA,
      notBefore: Date.parse(env.CI_PIPELINE_CREATED_AT ?? '') || undefined,
    },
    async ownComments() {
      const self = await api.call<{ id: number }>('GET', '/user');
      return (await api.list<Note>(`${notes}?per_page=100&order_by=created_at&sort=asc`))
        .filter(({ system, author }) => !system && author.id === self.id)
        .map((note) => ({ id: note.id, body: note.body, author: self.id }));
    },
    create: async (body) => void (await api.call('POST', notes, { body })),
    update: async (note, body) => void (await api.call('PUT', `${notes}/${note}`, { body })),
    async host(uploads, earlier) {
      // Uploads stay for good, so those that the comment already shows are used again.
      const known = earlier.match(/(?<=\]\()\/uploads\/\w+\/[\w.-]+(?=\))/g) ?? [];
      const addresses = [];
      for (const one of uploads)
        addresses.push(known.find((address) => address.endsWith(`/${one.name}`)) ?? (await upload(one)));
      return addresses;
    },
    explain(error) {
      if (!hasStatus(error, 401, 403, 404)) return error;
      return isFork
        ? new NoComment(`No comment was made: the token of this fork may not write one. ${error.message}`)
        : new RouteproofError(error.message, { remedy: TOKEN_REMEDY });
    },
  };
}
