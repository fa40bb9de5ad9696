// A registered plugin of each type, and a lifecycle plugin with each hook.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import {
  getHandledRoutes,
  readFileAndCheckPrePublishSlug,
  registerPlugin,
  scullyConfig,
  type Change,
  type ContentMetaData,
  type ContentTextRoute,
  type DiffResult,
  type DiffStatus,
  type Finding,
  type FrontguardPlugin,
  type HandledRoute,
  type InspectedPage,
  type Logger,
  type PageFinding,
  type Plugin,
  type PluginContext,
  type ResolvedConfig,
  type Route,
  type RouteData,
  type RunResult,
  type ScreenshotResult,
  type Stage,
  type Trend,
} from 'routeproof';

const calls = new Set<string>();
export const called = (name: string): void => void calls.add(name);

const renderings: Record<string, Route['rendering']> = {
  content: {
    type: 'made',
    title: 'Made',
    config: { label: 'Made of content' },
    usedConfigRoute: '/made/:how',
    content: 'loud',
    contentType: 'shout',
    postRenderers: ['byDom', 'byHtml', 'byRender'],
    exposeToPage: { exposed: 1 },
    injectToPage: { injected: 2 },
  },
  file: { templateFile: 'note.md' },
  plugin: { renderPlugin: 'whole' },
  raw: { rawRoute: `${process.env.STAND_IN}/live` },
};

registerPlugin('beforeAll', 'first', () => called('beforeAll'), 10);
registerPlugin(
  'router',
  'made',
  (): HandledRoute[] => (
    called('router'),
    Object.entries(renderings).map(([how, rendering]) => ({ route: `/made/${how}`, ...rendering }))
  ),
  (config) => (config.type === 'made' ? [] : ['It is not ours.']),
);
registerPlugin('routeProcess', 'same', (routes) => (called('routeProcess'), routes), 10);
registerPlugin('routeDiscoveryDone', 'found', () => called('routeDiscoveryDone'));
registerPlugin('fileHandler', 'loud', { handler: (text) => text.toUpperCase() }, ['shout']);
registerPlugin('postProcessByDom', 'byDom', (dom) => {
  called('postProcessByDom');
  dom.window.document.title = 'by DOM';
  return dom;
});
registerPlugin(
  'postProcessByHtml',
  'byHtml',
  (html) => (called('postProcessByHtml'), html.replace('</body>', 'by HTML</body>')),
);
registerPlugin('render', 'byRender', (html: string, route: ContentTextRoute) => {
  assert.equal(route.contentType, 'shout');
  called('render');
  return html;
});
registerPlugin('scullySystem', 'whole', () => '<h1>From a plugin</h1>');
registerPlugin('allDone', 'done', async () => {
  assert.notDeepEqual(await getHandledRoutes(), []);
  assert.equal(scullyConfig.homeFolder, process.cwd());
  const { meta, fileContent, prePublished } = await readFileAndCheckPrePublishSlug('posts/first.md');
  const frontMatter: ContentMetaData = meta;
  const data: RouteData = { title: frontMatter.title };
  assert.deepEqual([data.title, fileContent.trim(), prePublished], ['First', '# First post', false]);
  called('allDone');
});

const hooks: Plugin = {
  name: 'every-hook',
  repeatEvery: 60_000,
  setup({ config, logger, metadata, command, addSecret }: PluginContext) {
    assert.equal(config.pin.random, 7);
    metadata.set('command', command);
    addSecret('a-secret-of-the-plugin');
    const ownLogger: Logger = logger;
    ownLogger.debug('Set up');
    called('setup');
  },
  beforeDiscover: (config: ResolvedConfig) => (called('beforeDiscover'), config),
  afterDiscover(routes) {
    called('afterDiscover');
    const broken: Route = { path: '/broken', sources: ['plugin'], rendering: {}, error: 'Broken on purpose' };
    return [...routes, broken];
  },
  beforeRender: ({ routes, config }) => (called('beforeRender'), { routes, config }),
  async inspectPage(page: InspectedPage): Promise<PageFinding[]> {
    const { route, viewport, browser, state, url, ownOrigins, ignore, requests } = page;
    if (route.path !== '/about.html' || state) return [];
    assert.deepEqual([viewport.width > 0, browser, ignore.includes('time')], [true, 'chromium', true]);
    assert.ok(ownOrigins.includes(new URL(url).origin));
    assert.ok(requests.some(({ type }) => type === 'stylesheet'));
    const message = await page.evaluate((tag) => document.querySelector(tag)?.textContent ?? '', 'h1');
    assert.equal(message, 'About');
    called('inspectPage');
    const box = { x: 0, y: 0, width: 10, height: 10 };
    return [{ key: 'heading', message, element: 'h1', box, firstLevel: 'info' }];
  },
  afterRender(screenshots: ScreenshotResult[]) {
    for (const { buffer } of screenshots) assert.equal(buffer.toString('latin1', 1, 4), 'PNG');
    called('afterRender');
  },
  async afterCompare(diffs: DiffResult[], context) {
    const diff = diffs.find(({ route, name, state }) => route.path === '/about.html' && !name && !state);
    if (!diff) return;
    const { viewport, browser, route } = diff;
    const [status, changes]: [DiffStatus, Change[]] = [diff.status, diff.changes ?? []];
    assert.deepEqual([status, changes, context.metadata.get('command')], ['new', [], 'test']);
    const picture = await context.picture(route, { viewport, browser });
    const { diffPercentage, diffImage } = await context.compareImages(picture, picture, {
      colorTolerance: 1,
    });
    const answer = await context.withPage({ viewport, browser }, async (page) =>
      (await page.goto(context.urlOf(route)))?.status(),
    );
    assert.deepEqual([diffPercentage, answer], [0, 200]);
    const trend: Trend = {
      title: 'Size',
      unit: 'bytes',
      points: [{ time: new Date().toISOString(), value: picture.length, note: 'Now', bad: false }],
    };
    context.addTrend(trend);
    const finding: Finding = {
      plugin: 'every-hook',
      level: 'info',
      message: 'Seen',
      images: { expected: picture, actual: picture, diff: diffImage },
    };
    diff.findings = [...(diff.findings ?? []), finding];
    called('afterCompare');
    return diffs;
  },
  afterRun({ summary, diffs, groups }: RunResult) {
    assert.equal(groups.length, 0);
    assert.equal(summary.total, diffs.length);
    called('afterRun');
  },
  onError: (error, stage: Stage) => stage === 'discover' && error.message.includes('Broken on purpose'),
  teardown: () => writeFileSync('calls.json', JSON.stringify([...calls, 'teardown'])),
};

export const everyHook: FrontguardPlugin = hooks;
