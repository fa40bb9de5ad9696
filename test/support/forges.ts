// Stand-ins for the APIs of GitHub and GitLab, which follow their documentation.
import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { folderWith } from './folders.js';
import { serve } from './server.js';

export const TOKEN = 'token-0123456789abcdef';
export const BOT = { id: 41, type: 'Bot' };
export const PERSON = { id: 7, type: 'User' };
/** Fewer than a client asks for, so that a few comments make several pages. */
const PAGE_SIZE = 2;

/** `routes(world)` gives handlers by `METHOD pattern`. Each gives a status, a reply and headers. */
async function forge(isAuthorised, routes) {
  const world = { comments: [], calls: [], interruptions: [] };
  const table = Object.entries(routes(world));
  const handle = async (request, response) => {
    const url = new URL(request.url, world.url);
    const call = `${request.method} ${url.pathname}`;
    const [bytes, type = ''] = [await buffer(request), request.headers['content-type']];
    const sent = new Response(bytes, { headers: { 'content-type': type } });
    const body = /json/.test(type) ? await sent.json() : /form/.test(type) ? await sent.formData() : {};
    world.calls.push(call);
    const answer = () => {
      if (!isAuthorised(request.headers)) return [401, { message: 'Bad credentials' }];
      const early = world.interruptions.findIndex(([pattern]) => pattern.test(call));
      if (early >= 0) return world.interruptions.splice(early, 1)[0].slice(1);
      if (world.isReadOnly && request.method !== 'GET') return [403, { message: 'Not accessible' }];
      for (const [pattern, handler] of table) {
        const match = new RegExp(`^${pattern}$`).exec(call);
        if (match) return handler({ url, body, part: match[1] });
      }
      return [404, { message: 'Not Found' }];
    };
    const [status, reply = {}, headers] = await answer();
    response.writeHead(status, { ...headers, 'content-type': 'application/json' }).end(JSON.stringify(reply));
  };
  world.url = (await serve(new Proxy({}, { get: () => handle }))).url;
  world.add = (body, user) => {
    world.comments.push({ id: world.comments.length + 1, body, user, author: user });
    return world.comments.at(-1);
  };
  return world;
}

function paged(items, url) {
  const page = Number(url.searchParams.get('page') ?? 1);
  const link = (number, rel) => (url.searchParams.set('page', number), `<${url}>; rel="${rel}"`);
  const links = [link(1, 'first'), ...(page * PAGE_SIZE < items.length ? [link(page + 1, 'next')] : [])];
  return [200, items.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE), { link: links.join(', ') }];
}

const checked = (body, limit, answer) =>
  body.length > limit ? [422, { message: 'Body is too long' }] : answer();
const edit = (world, id, body) => [200, Object.assign(world.comments[id - 1], { body })];

/** The token is a workflow's, unless `self` is set to a user. */
export async function github(pull = {}) {
  const repo = '/api/v3/repos/acme/shop';
  const [objects, branches] = [{}, {}];
  const world = await forge(
    ({ authorization }) => authorization === `Bearer ${TOKEN}`,
    (world) => ({
      'GET /api/v3/user': () => (world.self ? [200, world.self] : [403, { message: 'Not accessible' }]),
      [`GET ${repo}/pulls`]: ({ url }) => paged(world.pulls ?? [], url),
      [`GET ${repo}/issues/12/comments`]: ({ url }) => paged(world.comments, url),
      [`POST ${repo}/issues/12/comments`]: ({ body: { body } }) =>
        checked(body, 65_536, () => [201, world.add(body, world.self ?? BOT)]),
      [`PATCH ${repo}/issues/comments/(\\d+)`]: ({ part, body: { body } }) =>
        checked(body, 65_536, () => edit(world, part, body)),
      [`POST ${repo}/git/(?:blobs|trees|commits)`]: ({ body }) => {
        const sha = createHash('sha1').update(JSON.stringify(body)).digest('hex');
        objects[sha] = body;
        return [201, { sha }];
      },
      [`GET ${repo}/git/commits/(\\w+)`]: ({ part }) => [200, objects[part]],
      [`GET ${repo}/git/ref/heads/(.+)`]: ({ part }) =>
        branches[part] ? [200, { object: { sha: branches[part] } }] : [404],
      [`POST ${repo}/git/refs`]: ({ body: { ref, sha } }) => {
        const name = ref.replace('refs/heads/', '');
        return branches[name] ? [422] : ((branches[name] = sha), [201]);
      },
      [`PATCH ${repo}/git/refs/heads/(.+)`]: ({ part, body: { sha, force } }) =>
        force || objects[sha].parents.includes(branches[part]) ? ((branches[part] = sha), [200]) : [422],
    }),
  );
  const head = { sha: 'abc1234def', repo: { full_name: 'acme/shop' } };
  const event = JSON.stringify({ pull_request: { number: 12, head, ...pull } });
  const env = {
    GITHUB_API_URL: `${world.url}/api/v3`,
    GITHUB_SERVER_URL: world.url,
    GITHUB_REPOSITORY: 'acme/shop',
    GITHUB_EVENT_PATH: `${folderWith({ 'event.json': event })}/event.json`,
    GITHUB_RUN_ID: '500',
    GITHUB_TOKEN: TOKEN,
  };
  return Object.assign(world, { env, objects, branches });
}

export async function gitlab() {
  const notes = '/api/v4/projects/5/merge_requests/3/notes';
  const uploads = {};
  const world = await forge(
    (headers) => headers['private-token'] === TOKEN,
    (world) => ({
      'GET /api/v4/user': () => [200, BOT],
      [`GET ${notes}`]: ({ url }) =>
        paged(url.searchParams.get('sort') === 'asc' ? world.comments : world.comments.toReversed(), url),
      [`POST ${notes}`]: ({ body }) => [201, world.add(body.body, BOT)],
      [`PUT ${notes}/(\\d+)`]: ({ part, body }) => edit(world, part, body.body),
      'POST /api/v4/projects/5/uploads': async ({ body }) => {
        const file = body.get('file');
        const url = `/uploads/${String(world.calls.length).padStart(32, 'a')}/${file.name}`;
        uploads[url] = Buffer.from(await file.arrayBuffer());
        return [201, { url, full_path: `/-/project/5${url}` }];
      },
    }),
  );
  const env = {
    GITLAB_CI: 'true',
    CI_API_V4_URL: `${world.url}/api/v4`,
    CI_PROJECT_ID: '5',
    CI_MERGE_REQUEST_PROJECT_ID: '5',
    CI_MERGE_REQUEST_SOURCE_PROJECT_ID: '5',
    CI_MERGE_REQUEST_IID: '3',
    CI_JOB_URL: `${world.url}/acme/shop/-/jobs/9`,
    GITLAB_TOKEN: TOKEN,
  };
  return Object.assign(world, { env, uploads });
}
