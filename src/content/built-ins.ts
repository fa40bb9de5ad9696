import { jsonRouter } from '../discovery/json-router.js';
import { registerPlugin } from '../extension/registry.js';
import { processWide } from '../system/process-wide.js';
import { asciidoc } from './asciidoc.js';
import { contentFolder } from './content-folder.js';
import { markdown } from './markdown.js';
import { seoHrefOptimise } from './seo-href-optimise.js';

/** Registers the plugins that come with the package, once in a process. */
export function registerBuiltIns(): void {
  processWide('built-ins', () => {
    registerPlugin('router', 'default', (route) => [{ route }]);
    // Discovery also drops what other sources find under its pattern.
    registerPlugin('router', 'ignored', () => []);
    registerPlugin('router', 'json', jsonRouter);
    registerPlugin('router', 'contentFolder', contentFolder);
    registerPlugin('fileHandler', 'md', markdown, ['markdown']);
    registerPlugin('fileHandler', 'adoc', asciidoc, ['asciidoc', 'asc']);
    registerPlugin('fileHandler', 'html', (html) => html, ['htm']);
    registerPlugin('postProcessByDom', 'seoHrefOptimise', seoHrefOptimise);
    return true;
  });
}
