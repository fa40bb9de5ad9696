import { existsSync, readFileSync, statSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import path from 'node:path';
import { escapePath, glob } from 'tinyglobby';
import type { Declaration, Sheet } from '../capture/attempt/cascade.js';
import { manifestOf } from '../config/project.js';
import { isFullUrl } from '../model/route-path.js';
import { sendRequest } from '../site/send-request.js';
import { isInside, withSlashes } from '../system/files.js';
import { devFileOf, fileAt, type Project } from './project.js';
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

export interface Place {
  file: string;
  /** From 1. */
  line: number;
}

/** Searches the project for where a style is written. This runs in the thread for explanations. */
export class SourceSearch {
  readonly #maps = new Map<string, Promise<SourceMap | undefined>>();
  #texts?: Promise<Map<string, string>>;

  constructor(readonly project: Project) {}

  /** By a source map, else in the file that the dev server names, else the one place in the project. */
  async findDeclaration(declaration: Declaration, sheet: Sheet, pageUrl: string): Promise<Place | undefined> {
    return (
      (await this.#mapped(declaration, sheet, pageUrl)) ??
      this.#searched(declaration, textOf(devFileOf(sheet))) ??
      this.#searched(declaration, await this.#sources())
    );
  }

  /** The one place of an attribute's whole value, in the project or else in the served page. */
  async findAttribute(value: string, pageUrl: string): Promise<Place | undefined> {
    if (value.trim() === '') return undefined;
    const words = value.split(/\s+/).map((word) => word.replace(/\W/g, '\\$&'));
    const quoted = new RegExp(`["'\`]${words.join('\\s+')}["'\`]`, 'g');
    for (const texts of [await this.#sources(), textOf(fileAt(this.project, pageUrl))]) {
      const [only, ...others] = [...texts].flatMap(([file, text]) =>
        [...text.matchAll(quoted)].map(({ index }) => ({ file, text, index })),
      );
      if (only && others.length === 0) return { file: only.file, line: lineAt(only.text, only.index) };
    }
    return undefined;
  }

  #searched(declaration: Declaration, texts: Map<string, string>): Place | undefined {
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

  async #mapped({ line, column }: Declaration, sheet: Sheet, pageUrl: string): Promise<Place | undefined> {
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

    const { homeFolder } = this.project;
    const name = decodeURI(entry.originalSource)
      .replace(/^file:\/\/|^(webpack|turbopack):\/\/[^/]*\/(\[project\]\/)?/, '')
      .replace(/\?.*/, '');
    const beside = sheet.devFile ?? fileAt(this.project, url.startsWith('data:') ? sheetUrl : url);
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
    const { baseUrl = '', headers = {}, ignoreHTTPSErrors } = this.project;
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
    const { homeFolder, serve, hasWebServer, outDir } = this.project;
    const read = async (): Promise<Map<string, string>> => {
      const isMade = serve
        ? !isInside(serve.dir, homeFolder) && (serve.build ?? manifestOf(homeFolder).scripts?.build)
        : hasWebServer || manifestOf(homeFolder).scripts;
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
}

/** A page chooses these paths. Only a plain file is read, since reading a pipe could wait past any time limit. */
function textOf(file: string | undefined): Map<string, string> {
  if (!file || !existsSync(file) || !statSync(file).isFile()) return new Map();
  return new Map([[file, readFileSync(file, 'utf8')]]);
}
