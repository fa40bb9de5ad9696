import path from 'node:path';
import { fileHandlerFor, hasPlugin } from '../extension/registry.js';
import { messageOf, RouteproofError } from '../messages/errors.js';
import type { HandledRoute, PluginName } from '../model/route.js';
import { shownPath } from '../system/files.js';
import { parseFrontMatter } from './front-matter.js';
import { applyLinkAttributes } from './link-attributes.js';
import { readContentFile } from './read-content.js';

/** In Scully, post-processors of these names inject the content. Here it is injected while the page loads. */
export const CONTENT_RENDERERS: PluginName[] = ['contentText', 'contentFolder'];

/** The HTML to inject into a route's page, if it has any. */
export async function contentOf(
  route: HandledRoute,
  homeFolder: string,
  defaults: PluginName[] = [],
): Promise<string | undefined> {
  const given: unknown = route.content ?? patternContent(route, defaults);
  const file =
    given === undefined && route.templateFile ? path.resolve(homeFolder, route.templateFile) : undefined;
  if (given === undefined && !file) {
    if (!route.postRenderers?.includes('contentText') || hasPlugin('contentText')) return undefined;
    throw new RouteproofError(`${route.route} names contentText, and has no content.`, {
      remedy: 'Give it or its pattern "content" and "contentType".',
    });
  }
  const source = file ? shownPath(file) : `The content of ${route.route}`;
  const text = file ? readContentFile(file) : await textOf(given, route, source);
  const extension = file ? path.extname(file) : (route.contentType ?? patternType(route) ?? 'html');
  const handler = fileHandlerFor(extension);
  if (!handler)
    throw new RouteproofError(
      `${source} has the type "${extension}", for which no fileHandler is registered.`,
    );
  const html: unknown = await handler((await parseFrontMatter(text, source)).body, route);
  if (typeof html === 'string') return applyLinkAttributes(html);
  throw new RouteproofError(
    `The fileHandler for "${extension}" must return HTML as a string, and did not for ${route.route}.`,
  );
}

/** A router may have an option called `content`, so it counts only where something else shows what is meant. */
function patternContent(route: HandledRoute, defaults: PluginName[]): unknown {
  if (hasPlugin('contentText')) return undefined;
  const isNamed = (route.postRenderers ?? defaults).includes('contentText');
  const isMeant =
    isNamed || route.config?.type === undefined || route.config.type === 'default' || patternType(route);
  const content: unknown = route.config?.content;
  return isMeant && !route.templateFile && /string|function/.test(typeof content) ? content : undefined;
}

function patternType({ config }: HandledRoute): string | undefined {
  return typeof config?.contentType === 'string' ? config.contentType : undefined;
}

async function textOf(content: unknown, route: HandledRoute, source: string): Promise<string> {
  let text = content;
  try {
    if (typeof content === 'function') text = await content(route);
  } catch (error) {
    throw new RouteproofError(`${source} could not be made: ${messageOf(error)}`);
  }
  if (typeof text === 'string') return text.replace(/\r\n?/g, '\n');
  throw new RouteproofError(
    `${source} must be a string, or a function that gives one. It is ${typeof text}.`,
  );
}
