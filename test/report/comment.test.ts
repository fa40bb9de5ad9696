import fs from 'node:fs';
import { marked } from 'marked';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { UsageError } from '../../src/cli/command.js';
import { run } from '../../src/cli/commands/comment.js';
import { proxyAgentFor } from '../../src/site/proxy-agent.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { BOT, github, gitlab, PERSON, TOKEN } from '../support/forges.js';
import { project } from '../support/project.js';
import { noisePng, outputFiles, regression, resultsOf, verdict } from '../support/results.js';
import { freePort, serve } from '../support/server.js';

const PASSING = resultsOf([verdict('/')]);
const FAILING = resultsOf([
  verdict('/'),
  regression('/cart', 'button.buy: color red → blue'),
  verdict('/gone', { status: 'error', error: 'It answered with status 404' }),
]);
const filesOf = (results) => outputFiles(results, () => noisePng(4));
const outputOf = (results) => folderWith(filesOf(results));
const ciVariables = () =>
  Object.keys(process.env).filter((name) => /^(GITHUB|GITLAB|CI)_|_proxy$/i.test(name));

afterEach(() => void vi.unstubAllEnvs());

/** Runs the command in this process, on results or an output folder. Gives its exit code and what it printed. */
async function comment({ env }, output, flags = {}, { variables, cwd = folderWith() } = {}) {
  for (const name of ciVariables()) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries({ ...env, ...variables })) vi.stubEnv(name, value);
  const from = typeof output === 'object' ? outputOf(output) : output;
  let printed = '';
  const print = (text) => Boolean((printed += text));
  const real = { out: process.stdout.write, err: process.stderr.write, cwd: process.cwd };
  [process.stdout.write, process.stderr.write, process.cwd] = [print, print, () => cwd];
  try {
    return { code: await run({ flags: { from, ...flags }, positionals: [] }), printed };
  } finally {
    [process.stdout.write, process.stderr.write, process.cwd] = [real.out, real.err, real.cwd];
  }
}
const imagesIn = ({ body }) =>
  [...marked.parse(body).matchAll(/<td><img src="([^"]+)"/g)].map(([, url]) => url);
const writesOf = ({ calls }) => calls.filter((call) => !call.startsWith('GET'));

describe.for([
  ['GitHub', github],
  ['GitLab', gitlab],
])('on %s', ([, start]) => {
  test("one comment is kept up to date, on any page, and others' copies of it are left alone", async () => {
    const forge = await start();
    for (const text of ['One', 'Two', 'Three']) forge.add(text, PERSON);
    expect(await comment(forge, FAILING)).toMatchObject({
      code: 0,
      printed: expect.stringMatching(/^Commented on/),
    });
    const { body } = forge.comments[3];
    expect(body).toMatch(
      /❌[^]*1 cause[^]*color red → blue[^]*status 404[^]*To accept[^]*__baselines__[^]*\[The run/,
    );
    forge.comments[0].body = body;
    Object.assign(forge.comments[1], { body: `> ${body}`, user: BOT, author: BOT });

    await comment(forge, PASSING);
    expect((await comment(forge, PASSING)).printed).toContain('is up to date');
    expect(forge.comments.map((one) => one.body)).toEqual([
      body,
      `> ${body}`,
      'Three',
      expect.stringContaining('✅'),
    ]);
    expect(forge.comments[3].body).not.toContain('To accept');
  });

  test.for([
    ['none', {}, 'There is no'],
    ['cut off', { 'results.json': '{"version": 1, "di' }, 'is not JSON'],
    ['malformed', { 'results.json': '{"version": 1, "diffs": [null]}' }, 'Could not read results.json'],
  ])('results that are %s turn a green comment red', async ([, files, reason]) => {
    const forge = await start();
    await comment(forge, PASSING);
    expect(await comment(forge, folderWith(files))).toEqual({
      code: 1,
      printed: expect.stringContaining(reason),
    });
    expect(forge.comments.map(({ body }) => /^## (.*)/m.exec(body)[1])).toEqual([
      '❌ Routeproof: no results',
    ]);
  });

  test('the token follows neither a link nor a redirect to another host', async () => {
    const [forge, elsewhere] = [await start(), await serve()];
    const list = /^GET .*(comments|notes)$/;
    for (const answer of [
      [200, [], { link: `<${elsewhere.url}/next>; rel="next"` }],
      [307, {}, { location: elsewhere.url }],
    ]) {
      forge.interruptions.push([list, ...answer]);
      await expect(comment(forge, PASSING)).rejects.toThrow('where the token is not sent');
    }
    expect([elsewhere.requests, forge.comments]).toEqual([[], []]);
  });

  test('a short rate limit is waited for, and a long one is an error', async () => {
    const forge = await start();
    forge.interruptions.push([/^POST/, 429, {}, { 'retry-after': '0' }]);
    await comment(forge, PASSING);
    expect([writesOf(forge).length, forge.comments.length]).toEqual([2, 1]);
    const spent = {
      'x-ratelimit-remaining': '0',
      'x-ratelimit-reset': `${Math.round(Date.now() / 1000) + 900}`,
    };
    forge.interruptions.push([/^(PATCH|PUT)/, 403, {}, spent]);
    await expect(comment(forge, FAILING)).rejects.toThrow(/rate limit refused .* wait \d{3} s/);
  });

  test('a missing or wrong token is an error that names its variable', async () => {
    const forge = await start();
    for (const token of ['', 'not-the-right-token', 'two words']) {
      const variables = { GITHUB_TOKEN: token, GITLAB_TOKEN: token };
      await expect(comment(forge, PASSING, {}, { variables })).rejects.toThrow(/GIT(HUB|LAB)_TOKEN/);
    }
  });

  test('outside a pull request there is a notice, and no request', async () => {
    const forge = await start();
    const variables = { GITHUB_EVENT_PATH: '', CI_MERGE_REQUEST_IID: '' };
    expect(await comment(forge, FAILING, {}, { variables })).toEqual({
      code: 0,
      printed: expect.stringContaining('nothing to comment on'),
    });
    expect(forge.calls).toEqual([]);
  });
});

test('the command works as a workflow calls it, and keeps the token out of its output', async () => {
  const forge = await github();
  const site = project({}, { base: {} });
  writeFiles(`${site.home}/.routeproof`, filesOf(resultsOf([regression('/', `It shows ${TOKEN}`)])));
  const env = { ...Object.fromEntries(ciVariables().map((name) => [name, undefined])), ...forge.env };
  await site.passes(['routeproof', 'comment', '--report-url', ''], { env });
  expect(forge.comments[0].body).toContain('It shows [secret]');
  expect(forge.comments[0].body).not.toContain('Open the report');
  forge.interruptions.push([/^PATCH/, 400, { message: `Bad header ${TOKEN}` }]);
  const { output } = await site.fails(`routeproof comment --report-url ${forge.url}/artifact`, { env });
  expect(output).toContain('status 400 (Bad header [secret])');
});

test("a fork's read-only or absent token gives a notice", async () => {
  const [hub, lab] = [await github({ head: { repo: { full_name: 'other/shop' } } }), await gitlab()];
  hub.isReadOnly = lab.isReadOnly = true;
  const fork = { CI_PROJECT_ID: '9', CI_MERGE_REQUEST_SOURCE_PROJECT_ID: '9' };
  for (const outcome of [
    await comment(hub, FAILING, { 'images-branch': 'crops' }),
    await comment(lab, FAILING, {}, { variables: fork }),
    await comment(lab, FAILING, {}, { variables: { ...fork, GITLAB_TOKEN: '' } }),
  ])
    expect(outcome).toEqual({ code: 0, printed: expect.stringMatching(/No comment was made: .*fork/) });
  await expect(comment(lab, FAILING)).rejects.toThrow('the scope "api"');
});

describe('for the run of another workflow', () => {
  const listed = (repository, number) => ({ number, url: `https://api/repos/${repository}/pulls/${number}` });
  const open = (number, sha, source) => ({ number, head: { sha, repo: { full_name: source } } });
  const FORK = { event: 'pull_request', head_repository: { full_name: 'fork/shop' }, head_branch: 'main' };

  test.for([
    [{ pull_requests: [listed('other/shop', 3), listed('Acme/Shop', 12)] }, 'Commented on pull request 12'],
    [{ event: 'push', pull_requests: [listed('other/shop', 12)] }, 'not for a pull request'],
    [{ pull_requests: [listed('acme/shop', 12), listed('acme/shop', 13)] }, '12 and 13. Name one with --pr'],
    [{ ...FORK, pull_requests: [listed('acme/shop', 3)] }, 'Commented on pull request 12'],
    [{ ...FORK, head_sha: 'older' }, 'Name one with --pr'],
  ])('%j gives: %s', async ([testRun, said]) => {
    const forge = await github();
    forge.pulls = [open(3, 'abc', 'acme/shop'), open(4, 'def', 'fork/shop'), open(12, 'abc', 'fork/shop')];
    const event = JSON.stringify({ workflow_run: { id: 5, head_sha: 'abc', ...testRun } });
    const variables = { GITHUB_EVENT_PATH: `${folderWith({ event })}/event` };
    expect(await comment(forge, PASSING, {}, { variables })).toEqual({
      code: 0,
      printed: expect.stringContaining(said),
    });
    expect(forge.comments).toHaveLength(said.startsWith('Commented') ? 1 : 0);
  });
});

describe('a proxy', () => {
  test('carries the calls', async () => {
    // The stand-in answers for any host, so it serves as the proxy of an address at which nothing listens.
    const forge = await github();
    const variables = {
      GITHUB_API_URL: `http://127.0.0.1:${await freePort()}/api/v3`,
      http_proxy: forge.url,
    };
    expect((await comment(forge, PASSING, {}, { variables })).printed).toContain('Commented on');
    expect(forge.comments).toHaveLength(1);
  });

  test('is asked for a tunnel to a secure address, and does not see the token', async () => {
    const [forge, proxy, api] = [await github(), await serve(), `127.0.0.1:${await freePort()}`];
    const asked = [];
    proxy.server.on('connect', ({ url, rawHeaders }, socket) => {
      asked.push([url, rawHeaders.join().includes(TOKEN)]);
      socket.end('HTTP/1.1 407 Proxy Authentication Required\r\ncontent-length: 0\r\n\r\n');
    });
    const variables = { GITHUB_API_URL: `https://${api}`, HTTPS_PROXY: proxy.url };
    await expect(comment(forge, PASSING, {}, { variables })).rejects.toThrow('status 407');
    expect(asked).toEqual([[api, false]]);
  });

  test.for([
    ['https://git.example.com', 'localhost, .example.com', false],
    ['https://git.example.com', 'EXAMPLE.com:443', false],
    ['https://git.example.com', '*', false],
    ['https://10.1.2.3', '10.0.0.0/8', false],
    ['https://[::1]', '::1', false],
    ['https://git.example.com', 'ample.com,example.com:80,10.0.0.0/8,', true],
  ])('for %s, with no_proxy=%s, is used: %s', async ([url, NO_PROXY, isUsed]) => {
    const agent = await proxyAgentFor(new URL(url), { https_proxy: 'proxy:3128', NO_PROXY });
    expect(agent !== undefined).toBe(isUsed);
  });
});

test("with a person's token, only that person's comment is ours", async () => {
  const forge = await github();
  await comment(forge, PASSING);
  forge.self = PERSON;
  for (const results of [PASSING, FAILING]) await comment(forge, results);
  expect(forge.comments.map(({ body }) => body.includes('❌'))).toEqual([false, true]);
});

test('each package of a workspace has its own comment, from whichever folder it is made', async () => {
  const forge = await github();
  const root = folderWith({ '.git/HEAD': '', 'apps/a/package.json': '{}', 'apps/b/package.json': '{}' });
  for (const name of ['a', 'b']) {
    writeFiles(`${root}/apps/${name}/.routeproof`, filesOf(PASSING));
    await comment(forge, undefined, {}, { cwd: `${root}/apps/${name}` });
  }
  writeFiles(`${root}/apps/b/.routeproof`, filesOf(FAILING));
  await comment(forge, `${root}/apps/b`, {}, { cwd: root });
  await comment(forge, PASSING, { name: 'webkit' }, { cwd: root });
  expect(forge.comments.map(({ body }) => /^## (.*?):/m.exec(body)[1])).toEqual([
    '✅ Routeproof for `apps/a`',
    '❌ Routeproof for `apps/b`',
    '✅ Routeproof for `webkit`',
  ]);
});

test('results that are old, empty, partial or of one shard are never green', async () => {
  const forge = await github({ updated_at: new Date().toISOString() });
  const cwd = folderWith();
  writeFiles(`${cwd}/.routeproof`, filesOf({ ...PASSING, startedAt: '2020-01-01T00:00:00.000Z' }));
  expect(await comment(forge, undefined, {}, { cwd })).toMatchObject({ code: 1 });
  expect(forge.comments[0].body).toMatch(/❌[^]*before this job/);
  for (const results of [
    resultsOf([]),
    { ...PASSING, skipped: [{ path: '/a', title: '400px', reason: 'Interrupted' }] },
    { ...PASSING, shard: { index: 1, count: 2 } },
  ]) {
    await comment(forge, results);
    expect(forge.comments[0].body).toContain('## ⚠️');
  }
});

test('a run that ends late does not replace the comment of a later commit', async () => {
  const [forge, earlier] = [await github(), await github({ head: { sha: '0ddc0de' } })];
  await comment(forge, FAILING);
  const variables = { GITHUB_RUN_ID: '499', GITHUB_EVENT_PATH: earlier.env.GITHUB_EVENT_PATH };
  expect((await comment(forge, PASSING, {}, { variables })).printed).toContain('a later commit');
  expect(forge.comments[0].body).toMatch(/❌[^]*For commit `abc1234`/);
});

test('a redirect on the same host keeps its method, and only a safe call is repeated after a 502', async () => {
  const forge = await github();
  const location = `${forge.env.GITHUB_API_URL}/repos/acme/shop/issues/12/comments`;
  forge.interruptions.push([/^GET .*comments/, 502], [/^POST/, 301, {}, { location }]);
  await comment(forge, PASSING);
  forge.interruptions.push([/^POST/, 502]);
  await expect(comment(forge, PASSING, { name: 'other' })).rejects.toThrow('status 502');
  expect(forge.comments).toHaveLength(1);
});

test('against a base, it names the base, lists what was accepted, and says how to accept the rest', async () => {
  const forge = await github();
  const accepted = regression('/a', 'h1: text changed', {
    status: 'new',
    approved: true,
    candidate: undefined,
  });
  const against = { label: 'main (1a2b3c4)', accept: 'npx vitest run -u' };
  const results = resultsOf([accepted, regression('/b', 'p: added'), verdict('/c', { status: 'new' })], {
    against,
  });
  await comment(forge, results, {
    'report-url': `${forge.url}/a (1).html`,
    'images-url': `${forge.url}/out/?key=1`,
  });
  const [{ body }] = forge.comments;
  expect(body).toMatch(
    /`main \(1a2b3c4\)`[^]*p: added[^]*### Accepted\n\n- `h1: text changed`[^]*### New\n\n- `\/c`\n\n.*run `npx vitest run -u`.*__accepted__/,
  );
  expect(body).toContain(`[Open the report](${forge.url}/a%20%281%29.html)`);
  expect(imagesIn({ body })).toEqual(
    ['b-before', 'b-after', 'a-before', 'a-after'].map(
      (name) => `${forge.url}/out/report/images/crop-${name}.png?key=1`,
    ),
  );
});

test('on GitHub, crops are committed only when asked for, and only to a branch of their own', async () => {
  const forge = await github();
  const folder = outputOf(FAILING);
  await comment(forge, folder);
  expect([imagesIn(forge.comments[0]), forge.objects]).toEqual([[], {}]);

  await comment(forge, FAILING, { 'images-branch': 'ci/crops' });
  const first = forge.branches['ci/crops'];
  forge.interruptions.push([/^PATCH .*refs/, 422, { message: 'Update is not a fast forward' }]);
  await comment(forge, folder, { 'images-branch': 'ci/crops' });
  const [, commit, name] = /\/acme\/shop\/blob\/(\w+)\/(.+)\?raw=true$/.exec(imagesIn(forge.comments[0])[1]);
  const { tree, parents } = forge.objects[commit];
  const blob = forge.objects[forge.objects[tree].tree.find(({ path }) => path === name).sha];
  expect([commit, parents, forge.objects[first].parents]).toEqual([forge.branches['ci/crops'], [first], []]);
  expect(blob.content).toBe(fs.readFileSync(`${folder}/${FAILING.groups[0].crop.after}`, 'base64'));

  Object.assign(forge.objects, { work: { message: 'Add the cart' } });
  forge.branches.main = 'work';
  expect((await comment(forge, folder, { 'images-branch': 'main' })).printed).toContain('holds other work');
  expect([forge.branches.main, imagesIn(forge.comments[0])]).toEqual(['work', []]);
});

test('on GitLab, crops are uploaded once, and only PNGs of the output folder', async () => {
  const forge = await gitlab();
  const folder = outputOf(FAILING);
  await comment(forge, folder, { 'no-images': true });
  expect(forge.uploads).toEqual({});
  for (const flags of [{}, { 'report-url': forge.url }]) await comment(forge, folder, flags);
  const { before, after } = FAILING.groups[0].crop;
  expect(imagesIn(forge.comments[0]).map((url) => forge.uploads[url])).toEqual(
    [before, after].map((file) => fs.readFileSync(`${folder}/${file}`)),
  );

  fs.writeFileSync(`${folder}/${after}`, 'No image');
  expect((await comment(forge, folder)).printed).toMatch(/has no images.*it is not a PNG/);
  fs.writeFileSync(`${folder}/results.json`, JSON.stringify(FAILING).replaceAll(after, '../private.png'));
  expect((await comment(forge, folder)).printed).toMatch(/has no images.*not in their report\/images/);
  expect(Object.keys(forge.uploads)).toHaveLength(2);
});

test("a page's text stays text, wherever it stands", async () => {
  const forge = await gitlab();
  const text = 'EVIL `` ` @all #1 !2 \\`\n/merge\r/close <img src=x> [a](b) | **c** --> \\';
  const everywhere = { title: text, error: text, warnings: [text], name: text };
  const results = resultsOf(
    [
      regression('/a', text, everywhere),
      regression('/b', '', { name: text }),
      regression('/c', text, { ...everywhere, status: 'new', approved: true }),
      verdict(text, { status: 'new' }),
    ],
    { errors: [text], notices: [text], against: { label: text, accept: text } },
  );
  await comment(forge, { ...results, summary: { total: text } }, { name: text });
  const [{ body }] = forge.comments;
  const html = marked.parse(body);
  expect(html.match(/<code>EVIL/g).length).toBeGreaterThan(12);
  expect(html.replace(/<code>.*?<\/code>/g, '')).not.toMatch(/EVIL|@all|#1|!2|merge|close|src=x|href="b"/);
  expect(body).not.toMatch(/^\s*\//m);
});

test('a huge run fits the limit, and still ends with how to accept and the link', async () => {
  const forge = await github();
  const long = (index) => `/${index}-${'x'.repeat(300)}`;
  const diffs = Array.from({ length: 400 }, (_, index) =>
    regression(long(index), long(index % 50), {
      error: long(index),
      warnings: [long(index % 50)],
      ...(index >= 200 && { status: 'new', approved: true }),
    }),
  );
  const from = folderWith({ 'results.json': JSON.stringify(resultsOf(diffs)) });
  await comment(forge, from, { 'report-url': forge.url, 'images-url': `${forge.url}/${'y'.repeat(1000)}` });
  const [{ body }] = forge.comments;
  expect(body.length).toBeGreaterThan(55_000);
  expect(body).toMatch(/### 50 causes[^]*And 30 more[^]*### Warnings[^]*To accept[^]*Open the report/);
});

test.for([
  [{ pr: 'twelve' }, 'not "twelve"'],
  [{ 'report-url': 'report.html' }, 'not "report.html"'],
  [{ 'images-url': 'http://me:word@127.0.0.1/' }, 'must not hold a user or password'],
  [{ 'images-branch': 'a/../b' }, 'not "a/../b"'],
  [{ 'images-branch': 'crops', 'no-images': true }, 'not both'],
])('%o is wrong usage', async ([flags, message]) => {
  const error = await comment(await github(), PASSING, flags).catch((thrown) => thrown);
  expect([error instanceof UsageError, error.message]).toEqual([true, expect.stringContaining(message)]);
});
