// Only compiled, against the installed package: the ways in which plugins and configs use the types.
import {
  AlternateExtensionsForFilePlugin,
  deepGet,
  plugins,
  readFileAndCheckPrePublishSlug,
  registerPlugin,
  RouteTypes,
  scullyConfig,
  slugify,
  type ContentTextRoute,
  type FrontguardPlugin,
  type HandledRoute,
  type Logger,
  type PluginContext,
  type RouteConfig,
  type RouteData,
  type RouteTypeContentFolder,
  type RouteTypeJson,
  type RunResult,
  type ScullyConfig,
} from 'routeproof';

const users: RouteTypeJson = { type: RouteTypes.json, status: { url: '/states', property: 'id' } };

export const config: ScullyConfig = {
  projectRoot: './src',
  projectName: 'app',
  puppeteerLaunchOptions: { defaultViewport: null },
  routes: {
    '/users/:status': users,
    '/issues/:label': { type: 'json', label: { url: '/labels' } },
    '/own': { type: 'own', ignore: ['drafts'], preRenderer: (route) => route.route !== '/own' },
    '/plain': { threshold: 0.1, preRenderer: async (route) => route.data?.title },
  },
};

registerPlugin(
  'router',
  'folder',
  async (pattern: string, options: RouteTypeContentFolder): Promise<HandledRoute[]> => {
    const { meta, fileContent } = await readFileAndCheckPrePublishSlug(options.slug.folder);
    const data: RouteData = { title: meta.title, first: deepGet('tags.0', meta) };
    const route: ContentTextRoute = {
      route: slugify(pattern),
      data,
      content: ({ route }) => route + fileContent,
    };
    return [route];
  },
  async (options: RouteTypeContentFolder) => (options.slug ? [] : ['No slug']),
);
registerPlugin('router', 'loose', async (route?: string, options?: RouteConfig) => [
  { route: `${route}`, type: options?.type },
]);
registerPlugin(
  'allDone',
  'done',
  async (routes?: HandledRoute[]) => void routes,
  async () => [],
);
registerPlugin(
  'postProcessByHtml',
  'text',
  async (html: string, route: ContentTextRoute) => html + route.contentType,
);

export const extensions: string[] | undefined = plugins.fileHandler.md?.[AlternateExtensionsForFilePlugin];
export const read = [scullyConfig.routes['/own']?.type, scullyConfig.distFolder, scullyConfig.projectName];

const reporter: FrontguardPlugin = {
  name: 'reporter',
  afterRun(result, { logger }: { logger: Logger }) {
    logger.info(result.groups.map((group) => group.description));
  },
};

export function unitTest(context: PluginContext): unknown {
  const result: RunResult = {
    summary: { total: 0, passed: 0, regressions: 0, warnings: 0, newPages: 0, errors: 0 },
    diffs: [],
    timing: { discovery: 0, render: 0, compare: 0, ai: 0, total: 0 },
    config: context.config,
  };
  return reporter.afterRun?.(result, context);
}
