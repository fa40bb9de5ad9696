import path from 'node:path';
import type { Declaration } from '../capture/attempt/cascade.js';
import type { ResolvedConfig } from '../config/types.js';
import type { Source } from '../model/results.js';
import { isFullUrl } from '../model/route-path.js';
import { withSlashes } from '../system/files.js';
import type { ExplainThread } from './explain-thread.js';
import { devFileOf, fileAt } from './project.js';
import type { Place } from './source-search.js';

/** Names the lines that a page's styles come from. The search for them runs in `thread`. */
export class SourceFinder {
  constructor(
    readonly config: ResolvedConfig,
    readonly thread: ExplainThread,
  ) {}

  /** The place in the project, else the dev server's word, else the served file. */
  async ofDeclaration(
    declaration: Declaration,
    element: string,
    pageUrl: string,
  ): Promise<Source | undefined> {
    const { sheet, selectors, attribute, line } = declaration;
    if (attribute !== undefined) return this.#ofText(attribute, element, pageUrl);
    if (!sheet) return undefined;
    const selector = selectors.join(', ');
    const place = await this.thread.run('findDeclaration', declaration, sheet, pageUrl);
    if (place) return this.#sourceAt(place, selector);
    const devFile = devFileOf(sheet);
    if (devFile) return this.#sourceAt({ file: devFile, line: line + 1 }, selector);
    return isFullUrl(sheet.url)
      ? { file: this.servedFile(sheet.url), line: sheet.startLine + line + 1, selector }
      : undefined;
  }

  /** Where an element's list of classes is written, if that is in one place. */
  ofClasses(all: string, changed: string[], pageUrl: string): Promise<Source | undefined> {
    return this.#ofText(all, changed.map((name) => `.${name}`).join(''), pageUrl);
  }

  /** The file of a served folder, and otherwise the address without its query. */
  servedFile(url: string): string {
    const file = fileAt(this.config, url);
    if (file) return this.#shown(file);
    const { origin, pathname } = new URL(url);
    return origin === new URL(this.config.baseUrl ?? url).origin ? pathname : origin + pathname;
  }

  async #ofText(value: string, selector: string, pageUrl: string): Promise<Source | undefined> {
    const place = await this.thread.run('findAttribute', value, pageUrl);
    return place && this.#sourceAt(place, selector);
  }

  #sourceAt({ file, line }: Place, selector: string): Source {
    return { file: this.#shown(file), line, selector };
  }

  #shown(file: string): string {
    return withSlashes(path.relative(this.config.homeFolder, file));
  }
}
