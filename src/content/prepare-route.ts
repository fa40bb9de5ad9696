import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { ResolvedConfig } from '../config/types.js';
import { toHandledRoute } from '../extension/handled-route.js';
import { nameOf } from '../extension/plugin-call.js';
import { fileHandlerFor, findPlugin } from '../extension/registry.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import { isFullUrl, urlOf } from '../model/route-path.js';
import type { HandledRoute, PagePlan, Route } from '../model/route.js';
import { decodeText } from '../site/decode-text.js';
import { requireBaseUrl } from '../site/site.js';
import { shownPath } from '../system/files.js';
import { parseFrontMatter } from './front-matter.js';
import { postProcessorFor, type PostProcess } from './post-process.js';

export interface PreparedRoute {
  handled: HandledRoute;
  plan: PagePlan;
  postProcess?: PostProcess;
}

export function urlOfRoute({ path: routePath, rendering }: Route, config: ResolvedConfig): string {
  if (rendering?.rawRoute && isFullUrl(rendering.rawRoute)) return rendering.rawRoute;
  return urlOf(rendering?.rawRoute ?? routePath, isFullUrl(routePath) ? routePath : requireBaseUrl(config));
}

/** Does all that comes before a route's page loads. Gives nothing if its `preRenderer` skips it. */
export async function prepareRoute(route: Route, config: ResolvedConfig): Promise<PreparedRoute | undefined> {
  const handled = toHandledRoute(route);
  try {
    const result = await handled.config?.preRenderer?.(handled);
    if (result === false) return undefined;
    if (typeof result === 'object') Object.assign(handled, result);
  } catch (error) {
    throw new RouteproofError(`The preRenderer failed on ${route.path}: ${messageOf(error)}`);
  }
  const { exposeToPage, injectToPage } = handled;
  const plan: PagePlan = {
    url: urlOfRoute({ ...route, rendering: handled }, config),
    html: await renderedByPlugin(handled),
    content: handled.renderPlugin ? undefined : await contentOf(handled, config.homeFolder),
    globals: (exposeToPage ?? injectToPage) && {
      'ScullyIO-exposed': exposeToPage,
      'ScullyIO-injected': injectToPage,
    },
    awaitReady: handled.config?.manualIdleCheck,
  };
  return { handled, plan, postProcess: postProcessorFor(handled, config.defaultPostRenderers) };
}

async function renderedByPlugin(route: HandledRoute): Promise<string | undefined> {
  if (!route.renderPlugin) return undefined;
  const html: unknown = await findPlugin(route.renderPlugin)(route);
  if (typeof html === 'string') return html;
  throw new RouteproofError(
    `The renderPlugin "${nameOf(route.renderPlugin)}" must return HTML as a string, and did not for ${route.route}.`,
  );
}

async function contentOf(route: HandledRoute, homeFolder: string): Promise<string | undefined> {
  const file =
    route.content === undefined && route.templateFile
      ? path.resolve(homeFolder, route.templateFile)
      : undefined;
  const source = file ? shownPath(file) : `The content of ${route.route}`;
  const text = file ? decodeText(await readFile(file), source) : route.content?.replace(/\r\n?/g, '\n');
  if (text === undefined) return undefined;
  const extension = file ? path.extname(file) : (route.contentType ?? 'html');
  const handler = fileHandlerFor(extension);
  if (!handler)
    throw new RouteproofError(
      `${source} has the type "${extension}", for which no fileHandler is registered.`,
    );
  const html: unknown = await handler((await parseFrontMatter(text, source)).body, route);
  if (typeof html === 'string') return html;
  throw new RouteproofError(
    `The fileHandler for "${extension}" must return HTML as a string, and did not for ${route.route}.`,
  );
}
