// A registered plugin of each type, and a lifecycle plugin with each hook.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import {
  getHandledRoutes,
  registerPlugin,
  scullyConfig,
  type Change,
  type DiffResult,
  type DiffStatus,
  type Finding,
  type FrontguardPlugin,
  type HandledRoute,
  type Plugin,
  type PluginContext,
  type ResolvedConfig,
  type Route,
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
registerPlugin('render', 'byRender', (html) => (called('render'), html));
registerPlugin('scullySystem', 'whole', () => '<h1>From a plugin</h1>');
registerPlugin('allDone', 'done', async () => {
  assert.notDeepEqual(await getHandledRoutes(), []);
  assert.equal(scullyConfig.homeFolder, process.cwd());
  called('allDone');
});

const hooks: Plugin = {
  name: 'every-hook',
  repeatEvery: 60_000,
  setup({ config, logger, metadata, command, addSecret }: PluginContext) {
    assert.equal(config.pin.random, 7);
    metadata.set('command', command);
    addSecret('a-secret-of-the-plugin');
    logger.debug('Set up');
    called('setup');
  },
  beforeDiscover: (config: ResolvedConfig) => (called('beforeDiscover'), config),
  afterDiscover(routes) {
    called('afterDiscover');
    const broken: Route = { path: '/broken', sources: ['plugin'], rendering: {}, error: 'Broken on purpose' };
    return [...routes, broken];
  },
  beforeRender: ({ routes, config }) => (called('beforeRender'), { routes, config }),
  afterRender(screenshots: ScreenshotResult[]) {
    for (const { buffer } of screenshots) assert.equal(buffer.toString('latin1', 1, 4), 'PNG');
    called('afterRender');
  },
  async afterCompare(diffs: DiffResult[], context) {
    const diff = diffs.find(({ route, name }) => route.path === '/about.html' && !name);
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
  afterRun({ summary, diffs }: RunResult) {
    assert.equal(summary.total, diffs.length);
    called('afterRun');
  },
  onError: (error, stage: Stage) => stage === 'discover' && error.message.includes('Broken on purpose'),
  teardown: () => writeFileSync('calls.json', JSON.stringify([...calls, 'teardown'])),
};

export const everyHook: FrontguardPlugin = hooks;
