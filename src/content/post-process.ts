import type { JSDOM } from 'jsdom';
import { nameOf } from '../extension/plugin-call.js';
import { fetchPlugins, findPlugin, hasPlugin } from '../extension/registry.js';
import { RouteproofError } from '../messages/errors.js';
import type { HandledRoute, PluginName } from '../model/route.js';
import { CONTENT_RENDERERS } from './route-content.js';

export type PostProcess = (html: string, url: string) => Promise<string>;

/** The route's post-processors as one function, or nothing if it has none. Throws on an unknown name. */
export function postProcessorFor(route: HandledRoute, defaults: PluginName[] = []): PostProcess | undefined {
  const listed = route.postRenderers ?? defaults;
  for (const name of listed)
    if (!CONTENT_RENDERERS.includes(name) && !hasPlugin('postProcessByDom', name))
      findPlugin('postProcessByHtml', name);
  const names = [...new Set([route.type ?? 'default', ...listed])];
  const ofType = (
    type: PluginName,
  ): { name: PluginName; run: (input: unknown, route: HandledRoute) => unknown }[] =>
    names.flatMap((name) => fetchPlugins(type, name).map((run) => ({ name, run })));
  const [byDom, byHtml] = [ofType('postProcessByDom'), ofType('postProcessByHtml')];
  if (byDom.length + byHtml.length === 0) return undefined;

  return async (original, url) => {
    let html = original;
    if (byDom.length > 0) {
      const parsed = new (await import('jsdom')).JSDOM(html, { url });
      const before = parsed.serialize();
      let dom = parsed;
      for (const { name, run } of byDom) {
        dom = ((await run(dom, route)) as JSDOM | undefined) ?? dom;
        if (typeof dom.serialize !== 'function') throw badReturn(name, route, 'the JSDOM');
      }
      // Parsing alone may respell the HTML, which is no change.
      const after = dom.serialize();
      if (after !== before) html = after;
      parsed.window.close();
    }
    for (const { name, run } of byHtml) {
      const result = await run(html, route);
      if (typeof result !== 'string') throw badReturn(name, route, 'the HTML as a string');
      html = result;
    }
    return html;
  };
}

function badReturn(name: PluginName, { route }: HandledRoute, wanted: string): Error {
  return new RouteproofError(
    `The post-processor "${nameOf(name)}" must return ${wanted}, and did not for ${route}.`,
  );
}
