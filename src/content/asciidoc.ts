import path from 'node:path';
import { followsScully, scullyConfig } from '../extension/current-run.js';
import type { HandledRoute } from '../model/route.js';
import { readInclude } from './asciidoc-includes.js';

export async function asciidoc(text: string, route?: HandledRoute): Promise<string> {
  const { convert, Extensions } = await import('@asciidoctor/core');
  const { homeFolder } = scullyConfig;
  const document = route?.templateFile && path.resolve(homeFolder, route.templateFile);
  const registry = Extensions.create();
  registry.includeProcessor(function () {
    // One from a URL stays a link.
    this.handles((target: string) => !/^[a-z][\w+.-]+:\/\//i.test(target));
    this.process((_, reader, target, attributes) => {
      const depth = reader.includeStack.length;
      const from = depth > 0 ? String(reader.file) : document;
      const found = readInclude(target, attributes, { homeFolder, from, depth });
      if (found) reader.pushInclude(found.lines, found.file, target, 1, attributes);
    });
  });
  // In the default, secure mode the library itself reads no file, and a document cannot turn on icons.
  const icons = /^:icons:[ \t]*(\S*)/m.exec(text)?.[1];
  const attributes = followsScully() ? { ...(icons !== undefined && { icons }) } : { showtitle: true };
  return String(await convert(text, { attributes, extension_registry: registry }));
}
