// How the program in source/ is run, in order. A step's `before` may give another project to run it in,
// and one with `until` does not end by itself.
import { once } from 'node:events';
import { json, text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { expect } from 'vitest';
import { filesIn, folderWith, ROOT } from '../../../support/folders.js';
import { github } from '../../../support/forges.js';
import { repository } from '../../../support/git.js';
import { solidPng } from '../../../support/images.js';
import { project, RECOLOURED, TWO_PAGES } from '../../../support/project.js';
import { page, serve } from '../../../support/server.js';
import { install } from '../../install.js';

const HOOKS =
  'setup beforeAll beforeDiscover router routeProcess afterDiscover routeDiscoveryDone beforeRender preRenderer postProcessByDom postProcessByHtml render inspectPage afterRender afterCompare interact afterRun allDone teardown';

export async function setUp(site) {
  const [posts, mails] = [[], []];
  const take = async (request) => (posts.push({ url: request.url, body: await json(request) }), 'ok');
  const standIn = await serve({
    '/live': page('Open'),
    '/old/live': page('Open'),
    '/users': '[{ "id": 7 }]',
    '/slack': take,
    '/alerts': take,
    '/v1/images/KEY': () => JSON.stringify({ images: { '1:1': `${standIn.url}/frame.png` } }),
    '/frame.png': solidPng([255, 255, 255], 800, 600),
  });
  const smtp = new SMTPServer({
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    onAuth: ({ username }, _, done) => done(null, { user: username }),
    onData: (stream, _, done) => text(stream).then((mail) => done(null, mails.push(mail) && 'Taken')),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const spare = await serve();
  spare.server.close();

  site.write({
    ...TWO_PAGES,
    'site/about.html': page(
      '<h1>About</h1><button class="buy">Pay now</button><time>Now</time><input aria-label="Tea">',
      '<link rel="stylesheet" href="/docs/style.css">',
    ),
    'site/index.html': page(
      '<h1>Home</h1><scully-content></scully-content><script>onload = () => dispatchEvent(new Event("routeproof:ready"))</script>',
    ),
    'site/moved.html': page('<script>location.replace("about.html")</script>'),
    'posts/first.md': '---\ntitle: First\n---\n# First post',
    'build.js': "import fs from 'node:fs'; fs.writeFileSync('built.txt', String(new Date().getFullYear()));",
    'old/index.html': page('<h1>Old home</h1>'),
    'note.md': '# A note',
    'app/routes.js':
      "import { createRouter } from 'vue-router'; createRouter({ routes: [{ path: '/from-source', component: {} }] });",
    'sitemap.txt': 'http://127.0.0.1/from-sitemap\nhttp://127.0.0.1/private/page\n',
    'stories.json': '{ "entries": { "button": { "id": "button", "type": "story" } } }',
  });
  repository({ '.gitignore': 'node_modules' }, site.home);
  const forge = await github();
  const env = {
    ...forge.env,
    STAND_IN: standIn.url,
    SMTP_PORT: smtp.server.address().port,
    SPARE_PORT: spare.port,
    ROUTEPROOF_BASES: folderWith(),
  };
  return { site, standIn, forge, posts, mails, env, close: () => smtp.close() };
}

const prints =
  (pattern) =>
  ({ output }) =>
    expect(output).toMatch(pattern);
const summaryIs =
  (summary) =>
  (_, { site }) =>
    expect(site.results().summary).toMatchObject(summary);

function freshProject() {
  const fresh = project(
    {
      'package.json':
        '{ "scripts": { "dev": "vite", "build": "vite build", "storybook": "storybook dev -p 6006" }, "devDependencies": { "storybook": "*", "vite": "*", "vitest": "*" } }',
      'dist/index.html': page('Built'),
    },
    { base: {}, link: false },
  );
  install(fresh, ROOT);
  return fresh;
}

const PLAIN = { CONFIG: 'plain' };
const MONITORED = { CONFIG: 'monitored' };

export const STEPS = [
  ...['--version', '-v'].map((flag) => ({ line: `routeproof ${flag}`, check: prints(/^\d+\.\d+\.\d+/) })),
  ...['--help', '-h', 'help', 'merge -h'].map((words) => ({
    line: `routeproof ${words}`,
    check: prints(/merge/),
  })),
  {
    line: 'routeproof init --dev',
    before: freshProject,
    check: (_, { site }) => expect(site.read('routeproof.config.ts')).toContain('webServer'),
  },
  {
    line: 'routeproof init --build --ci',
    before: freshProject,
    check(_, { site }) {
      expect(site.read('routeproof.config.ts')).toContain("dir: 'dist'");
      expect(site.read('.github/workflows/routeproof.yml')).toContain('vitest');
    },
  },
  {
    line: 'routeproof init --storybook',
    before: freshProject,
    check: (_, { site }) => expect(site.read('routeproof.config.ts')).toContain('storybook: true'),
  },
  { line: 'node helpers.js', check: prints(/plain[^]*fine[^]*careful[^]*wrong[^]*The helpers work/) },

  // With every key that goes with `serve`, and with plugins.
  {
    line: 'vitest run',
    check(_, { site }) {
      const { diffs } = site.results();
      expect(diffs.filter(({ status }) => status !== 'new')).toEqual([]);
      expect(site.baselines()).toEqual([]);
      expect(filesIn(`${site.home}/pictures`)).toHaveLength(diffs.length);
      expect(JSON.parse(site.read('calls.json'))).toEqual(expect.arrayContaining(HOOKS.split(' ')));
      const plugins = diffs.flatMap(({ findings = [] }) => findings.map(({ plugin }) => plugin));
      expect(plugins).toEqual(expect.arrayContaining(['every-hook', 'figma', 'perf-budgets']));
      expect(plugins).toContain('accessibility');
      expect(diffs.filter(({ state }) => state === 'order').map(({ route }) => route.path)).toEqual([
        '/about.html',
      ]);
      expect(
        diffs
          .filter(({ route }) => route.path === '/')
          .map(({ viewport }) => viewport)
          .sort(),
      ).toEqual([360, 400]);
      expect(site.read('built.txt')).toBe('2024');
      expect(filesIn(`${site.home}/designs`)).toContain('KEY/index.json');
      expect(site.read('static/user/7/index.html')).toContain('Home');
      expect(site.read('static/blog/first/index.html')).toContain('First post');
      expect(site.read('static/made/content/index.html')).toMatch(/by DOM[^]*LOUD[^]*by HTML/);
      expect(site.read('static/made/file/index.html')).toContain('A note');
      expect(site.read('static/made/plugin/index.html')).toContain('From a plugin');
    },
  },
  {
    line: 'routeproof build',
    before: ({ site }) => site.remove('static'),
    check: (_, { site }) => expect(site.read('static/blog/first/index.html')).toContain('First post'),
  },

  // With the keys that do not.
  {
    line: 'routeproof routes --json',
    env: { CONFIG: 'discovering' },
    check({ stdout }) {
      const paths = JSON.parse(stdout).map(({ path }) => path);
      expect(paths).toEqual(
        expect.arrayContaining([
          '/',
          '/listed',
          '/linked',
          '/from-sitemap',
          '/from-source',
          '/iframe.html?id=button&viewMode=story',
        ]),
      );
      expect(paths).not.toContain('/private/page');
    },
  },
  { line: 'routeproof routes', env: { CONFIG: 'scully' }, check: prints(/\/blog\/first/) },
  { line: 'routeproof routes', env: { CONFIG: 'hosted' }, check: prints(/\/live/) },
  {
    // The stand-in is no Playwright server. It only shows where the connection went, and with what.
    line: 'routeproof doctor',
    env: { CONFIG: 'remote' },
    code: 1,
    check: (_, { standIn }) =>
      expect(standIn.requests.find(({ url }) => url === '/browser').headers).toMatchObject({
        'x-team': 'web',
      }),
  },

  // The other ways to wire it, and the review of a change.
  { line: 'jest', env: PLAIN, check: summaryIs({ total: 3, newPages: 3 }) },
  { line: 'vitest run -c by-hand.config.js', env: PLAIN, check: summaryIs({ total: 1, passed: 1 }) },
  { line: 'routeproof doctor', env: PLAIN, check: prints(/3 baselines/) },
  {
    line: 'jest --shard=1/1',
    env: PLAIN,
    before: ({ site }) => site.write(RECOLOURED),
    code: 1,
    check: (_, { posts }) =>
      expect(JSON.stringify(posts.filter(({ url }) => url === '/slack'))).toContain('#3b82f6'),
  },
  {
    line: 'routeproof merge .routeproof --out merged',
    env: PLAIN,
    check: (_, { site }) =>
      expect(JSON.parse(site.read('merged/results.json')).summary).toMatchObject({
        total: 3,
        regressions: 1,
      }),
  },
  {
    line: 'routeproof report --from merged --port 0',
    env: PLAIN,
    until: /http:\S+\s/,
    check: async ({ output }) =>
      expect(await (await fetch(/http:\S+/.exec(output)[0])).text()).toContain('#3b82f6'),
  },
  {
    line: 'routeproof explain /about* --from merged --json',
    env: PLAIN,
    check: ({ stdout }) =>
      expect(JSON.parse(stdout).causes).toMatchObject([{ source: { file: 'site/style.css', line: 1 } }]),
  },
  {
    line: 'routeproof report --from merged --single-file one.html --max-size 5',
    env: PLAIN,
    check: (_, { site }) => expect(site.read('one.html')).toContain('#3b82f6'),
  },
  {
    line: 'routeproof comment --from merged --pr 12 --name shop --report-url https://reports.example.com/7 --images-url https://images.example.com/7',
    check(_, { forge }) {
      expect(forge.comments).toHaveLength(1);
      for (const part of ['#3b82f6', 'https://reports.example.com/7', 'https://images.example.com/7/'])
        expect(forge.comments[0].body).toContain(part);
    },
  },
  {
    line: 'routeproof comment --from merged --name shop --images-branch crops',
    check: (_, { forge }) =>
      expect([forge.comments.length, Object.keys(forge.branches)]).toEqual([1, ['crops']]),
  },
  {
    line: 'routeproof comment --from merged --name shop --no-images',
    check: (_, { forge }) => expect(forge.comments[0].body).not.toContain('.png'),
  },
  { line: 'routeproof approve /about* --from merged', env: PLAIN, check: prints(/Approved \/about/) },
  { line: 'jest --ci', env: { ...PLAIN, WITHOUT_HOME: '1' }, check: summaryIs({ total: 2, passed: 2 }) },
  ...[
    [' --dry-run', 3],
    ['', 2],
  ].map(([flag, left]) => ({
    line: `routeproof prune${flag}`,
    env: { ...PLAIN, WITHOUT_HOME: '1' },
    check: (_, { site }) => expect(site.baselines()).toHaveLength(left),
  })),

  // Against each kind of base. The commit on main has the button's first colour.
  {
    line: 'jest -t 400px',
    env: { CONFIG: 'folder' },
    code: 1,
    check: summaryIs({ total: 2, regressions: 1, newPages: 1 }),
  },
  { line: 'jest -t /about', env: { CONFIG: 'ref' }, code: 1, check: prints(/#4e73df → #3b82f6/) },
  {
    line: 'jest -t /live',
    env: { CONFIG: 'url' },
    check(_, { site, standIn }) {
      expect(site.results().summary).toMatchObject({ total: 1, passed: 1 });
      const { headers } = standIn.requests.findLast(({ url }) => url === '/old/live');
      expect(headers).toMatchObject({ 'x-side': 'base', cookie: 'side=base' });
    },
  },
  {
    line: 'routeproof compare main old --no-config --viewports 400 --build true --dir old',
    check: summaryIs({ total: 1, passed: 1 }),
  },

  { line: 'routeproof monitor --once --update', env: MONITORED, check: summaryIs({ total: 1, newPages: 1 }) },
  {
    line: 'routeproof monitor --once',
    env: MONITORED,
    before: ({ standIn }) => void (standIn.handlers['/live'] = page('Closed')),
    code: 1,
    check(_, { site, posts, mails }) {
      expect(posts.filter(({ url }) => url === '/alerts')).toMatchObject([{ body: { event: 'changed' } }]);
      expect(mails).toEqual([expect.stringContaining('From: monitor@example.com')]);
      expect(filesIn(`${site.home}/history`)).toContain('history.json');
    },
  },
  {
    line: 'routeproof monitor',
    env: { ...MONITORED, FLAT_EMAIL: '1' },
    before: ({ standIn }) => void (standIn.handlers['/live'] = page('Open')),
    until: /1 passed[^]*1 passed/,
    check: (_, { mails }) => expect(mails).toHaveLength(2),
  },
];
