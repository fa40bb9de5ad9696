import { existsSync, readFileSync, statSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { escapePath, glob } from 'tinyglobby';
import type { Declaration, Sheet } from '../capture/attempt/cascade.js';
import { manifestOf } from '../config/project.js';
import type { ResolvedConfig } from '../config/types.js';
import type { Source } from '../model/results.js';
import { isFullUrl } from '../model/route-path.js';
import { findFile } from '../site/find-file.js';
import { sendRequest } from '../site/send-request.js';
import { isInside, withSlashes } from '../system/files.js';
import { declarationsIn, isDeclarationOf, isValueOf, lineAt } from './style-text.js';

const MAX_FILES = 5000;
const MAX_FILE_BYTES = 1_000_000;
const MAP_TIMEOUT_MS = 5000;
const STYLES = /\.(css|scss|less|pcss|vue|svelte|astro|html?)$/;
const SOURCES =
  '**/*.{css,scss,less,pcss,vue,svelte,astro,html,htm,js,jsx,ts,tsx,md,mdx,njk,liquid,hbs,ejs,erb,php}';
const NO_SOURCES = [
  '**/{node_modules,dist,build,out,_site,coverage,storybook-static}/**',
  '**/*.{min,test,spec}.*',
];

/** Finds the lines in the project that a page's styles come from. */
export class SourceFinder {
  readonly #maps = new Map<string, Promise<SourceMap | undefined>>();
  #texts?: Promise<Map<string, string>>;

  constructor(readonly config: ResolvedConfig) {}

  /** By a source map, else the dev server's word, else the one place in the project, else the served file. */
  async ofDeclaration(
    declaration: Declaration,
    element: string,
    pageUrl: string,
  ): Promise<Source | undefined> {
    const { sheet, selectors, attribute, line } = declaration;
    if (attribute !== undefined) return this.#ofText(attribute, element, pageUrl);
    if (!sheet) return undefined;
    const selector = selectors.join(', ');
    const devFile = sheet.devFile?.replace(/\?.*/, '');
    const place =
      (await this.#mapped(declaration, sheet, pageUrl)) ??
      (devFile && existsSync(devFile)
        ? this.#searched(declaration, new Map([[devFile, readFileSync(devFile, 'utf8')]]))
        : undefined) ??
      this.#searched(declaration, await this.#sources());
    if (place) return { file: this.#shown(place.file), line: place.line, selector };
    if (devFile) return { file: this.#shown(devFile), line: line + 1, selector };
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
    const { origin, pathname } = new URL(url);
    const isOwn = origin === new URL(this.config.baseUrl ?? url).origin;
    const file = isOwn && this.#fileOf(url);
    return file ? this.#shown(file) : (isOwn ? '' : origin) + pathname;
  }

  #fileOf(url: string): string | undefined {
    const { serve, baseUrl = url } = this.config;
    const found =
      serve && new URL(url).origin === new URL(baseUrl).origin && findFile(serve, new URL(url).pathname);
    return found && 'file' in found ? found.file : undefined;
  }

  /** An attribute's whole value, in the project or else in the served page. */
  async #ofText(value: string, selector: string, pageUrl: string): Promise<Source | undefined> {
    const served = this.#fileOf(pageUrl);
    const quoted = new RegExp(`["'\`]${value.replace(/[^\w ]/g, '\\$&').replace(/ +/g, '\\s+')}["'\`]`, 'g');
    for (const texts of value
      ? [await this.#sources(), new Map(served ? [[served, readFileSync(served, 'utf8')]] : [])]
      : []) {
      const [only, ...others] = [...texts].flatMap(([file, text]) =>
        [...text.matchAll(quoted)].map(({ index }) => ({ file, line: lineAt(text, index) })),
      );
      if (only && others.length === 0) return { file: this.#shown(only.file), line: only.line, selector };
    }
    return undefined;
  }

  #searched(
    declaration: Declaration,
    texts: Map<string, string>,
  ): { file: string; line: number } | undefined {
    const word = declaration.property.replace(/^(\w+)-.*/, '$1');
    const found = [...texts]
      .filter(([file, text]) => STYLES.test(file) && text.includes(word))
      .flatMap(([file, text]) =>
        declarationsIn(text, file)
          .filter((one) => isDeclarationOf(one, declaration))
          .map((one) => ({ ...one, file })),
      );
    const [only, ...others] =
      found.length > 1 ? found.filter((one) => isValueOf(one, declaration) === true) : found;
    return only && others.length === 0 && isValueOf(only, declaration) !== false ? only : undefined;
  }

  async #mapped(
    { line, column }: Declaration,
    sheet: Sheet,
    pageUrl: string,
  ): Promise<{ file: string; line: number } | undefined> {
    const sheetUrl = isFullUrl(sheet.url) ? sheet.url : pageUrl;
    if (!sheet.mapUrl || !URL.canParse(sheet.mapUrl, sheetUrl)) return undefined;
    const url = new URL(sheet.mapUrl, sheetUrl).href;
    if (!this.#maps.has(url))
      this.#maps.set(
        url,
        this.#readMap(url).catch(() => undefined),
      );
    const map = await this.#maps.get(url);
    const entry = map?.findEntry(line, column);
    if (!entry || !('originalSource' in entry) || !entry.originalSource || entry.generatedLine !== line)
      return undefined;

    const { homeFolder } = this.config;
    const name = decodeURI(entry.originalSource)
      .replace(/^file:\/\/|^(webpack|turbopack):\/\/[^/]*\/(\[project\]\/)?/, '')
      .replace(/\?.*/, '');
    const beside = sheet.devFile ?? this.#fileOf(url.startsWith('data:') ? sheetUrl : url);
    const files = [
      ...(beside ? [path.resolve(path.dirname(beside), map?.payload.sourceRoot ?? '', name)] : []),
      path.resolve(homeFolder, name),
      path.join(homeFolder, name.replace(/^(\.{0,2}\/)+/, '')),
    ];
    const file = files.find((one) => existsSync(one));
    return file ? { file, line: entry.originalLine + 1 } : undefined;
  }

  /** Only the site itself is asked. */
  async #readMap(url: string): Promise<SourceMap | undefined> {
    const { baseUrl = '', headers = {}, ignoreHTTPSErrors } = this.config;
    const isData = url.startsWith('data:');
    if (!isData && new URL(url).origin !== new URL(baseUrl).origin) return undefined;
    const response = await (isData
      ? fetch(url)
      : sendRequest(url, {
          method: 'GET',
          headers,
          ignoreHTTPSErrors,
          signal: AbortSignal.timeout(MAP_TIMEOUT_MS),
        }));
    return new SourceMap((await response.json()) as SourceMapPayload);
  }

  /** The project's files, if the site is made from them. A folder that nothing builds is its own source. */
  #sources(): Promise<Map<string, string>> {
    const { homeFolder, serve, webServer, outDir } = this.config;
    const read = async (): Promise<Map<string, string>> => {
      const isMade = serve
        ? !isInside(serve.dir, homeFolder) && (serve.build ?? manifestOf(homeFolder).scripts?.build)
        : (webServer ?? manifestOf(homeFolder).scripts);
      if (!isMade) return new Map();
      const ours = [serve?.dir, outDir].flatMap((folder) =>
        folder && isInside(homeFolder, folder)
          ? `${escapePath(withSlashes(path.relative(homeFolder, folder)))}/**`
          : [],
      );
      const files = await glob([SOURCES, `**/.{vitepress,storybook}/${SOURCES}`], {
        cwd: homeFolder,
        absolute: true,
        followSymbolicLinks: false,
        ignore: [...NO_SOURCES, '**/cache/**', ...ours],
      });
      // With some left out, no place is certain.
      const small =
        files.length > MAX_FILES ? [] : files.filter((file) => statSync(file).size <= MAX_FILE_BYTES);
      return new Map(small.map((file) => [file, readFileSync(file, 'utf8')]));
    };
    return (this.#texts ??= read());
  }

  #shown(file: string): string {
    return withSlashes(path.relative(this.config.homeFolder, file));
  }
}
