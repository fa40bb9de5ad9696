import path from 'node:path';
import * as z from 'zod';
import type { DiffResult, Finding, Plugin, PluginContext, Route } from '../../index.js';
import { checkOptions, httpUrl, optionsOf, share } from '../shared/options.js';
import { pageKey } from '../shared/pages.js';
import { FigmaApi, type Frame } from './api.js';
import { Exports } from './exports.js';
import { framesNamed, nodeIdOf } from './match-frames.js';
import { onWhite } from './on-white.js';

export interface FigmaOptions {
  fileKey: string;
  /** A route's node id, link or frame name, or several. Without it, frames that are named like routes are matched. */
  pages?: Record<string, string | string[]>;
  /** `FIGMA_ACCESS_TOKEN` by default. */
  accessToken?: string;
  /** Of the export and of the screenshot (1). */
  scale?: number;
  /** The share of pixels, 0 to 1, that may differ (0.05). */
  tolerance?: number;
  failOnMismatch?: boolean;
  /** Export the frames again. `FIGMA_REFRESH=1` does the same. */
  refresh?: boolean;
  /** Where the exports are kept (`__figma__`). */
  exportDir?: string;
  apiUrl?: string;
}

const schema = optionsOf({
  fileKey: z
    .string()
    .regex(/^[\w-]+$/, "expected the key from the file's link, which follows /design/ or /file/"),
  pages: z
    .record(z.string(), z.union([z.string(), z.array(z.string())]))
    .refine(
      (pages) => Object.values(pages).flat().length > 0,
      'it names no frame, so nothing would be compared. Leave it out to match frames by their names.',
    )
    .optional(),
  accessToken: z.string().optional(),
  scale: z.number().min(0.01).max(4).optional(),
  tolerance: share.optional(),
  failOnMismatch: z.boolean().optional(),
  refresh: z.boolean().optional(),
  exportDir: z.string().optional(),
  apiUrl: httpUrl.optional(),
});

/** Figma and a browser smooth edges differently, and round colours differently. */
const COLOR_TOLERANCE = 8;
/** Figma silently scales an export down to 32 megapixels, after which its width is not the frame's. */
const SCALED_DOWN_PIXELS = 31_500_000;
/** A frame up to this tall is one screen, and a taller one a page that scrolls. */
const TALLEST_SCREEN = 1200;

/** A frame, or the reason why there is none. */
type Target = { label: string } & ({ id: string } | { problem: string });

export function figmaPlugin(options: FigmaOptions): Plugin {
  checkOptions('figmaPlugin', schema, options);
  const {
    fileKey,
    pages,
    scale = 1,
    tolerance = 0.05,
    exportDir = '__figma__',
    apiUrl = 'https://api.figma.com',
  } = options;
  const token = options.accessToken || process.env.FIGMA_ACCESS_TOKEN;
  const api = new FigmaApi(apiUrl.replace(/\/$/, ''), fileKey, token);
  let isRefresh = options.refresh ?? /^(1|true)$/.test(process.env.FIGMA_REFRESH ?? '');
  let routes: Route[] = [];
  let prepared: Promise<{ exports: Exports; targets: Map<string, Target[]> }> | undefined;

  async function prepare(context: PluginContext): NonNullable<typeof prepared> {
    const folder = path.resolve(context.config.homeFolder, exportDir, fileKey);
    const exports = await Exports.open(folder, api, scale, isRefresh);
    isRefresh = false;
    let frames: Promise<Frame[]> | undefined;
    const find = async (reference: string): Promise<Target[]> => {
      const id = pages && nodeIdOf(reference);
      if (id) return [{ label: id, id }];
      try {
        const named = framesNamed(await (frames ??= exports.frames()), reference).map((frame) => ({
          label: `"${frame.name}"`,
          id: frame.id,
        }));
        return named.length > 0 || !pages
          ? named
          : [
              {
                label: `"${reference}"`,
                problem: 'the file has no frame of that name. If it is new, set FIGMA_REFRESH=1',
              },
            ];
      } catch (error) {
        return [{ label: `for ${reference}`, problem: (error as Error).message }];
      }
    };
    // Where only full URLs are checked there is no site, and a path is the address of nothing.
    const pageOf = (route: string | Route): string =>
      pageKey(
        typeof route === 'string' && !context.config.baseUrl && !URL.canParse(route)
          ? route
          : context.urlOf(route),
      );
    const given = new Map(
      Object.entries(pages ?? {}).map(([route, references]) => [pageOf(route), [references].flat()]),
    );
    const targets = new Map<string, Target[]>();
    for (const route of routes)
      targets.set(
        route.path,
        (await Promise.all((pages ? (given.get(pageOf(route)) ?? []) : [route.path]).map(find))).flat(),
      );
    const all = [...targets.values()].flat();
    // The monitor checks only a few of the routes.
    if (context.command !== 'monitor') {
      const tested = new Set(routes.map(pageOf));
      for (const route of Object.keys(pages ?? {}))
        if (!tested.has(pageOf(route)))
          context.logger.warn(`figma: pages names ${route}, which is not among the routes.`);
      if (!pages && all.length === 0)
        context.logger.warn('figma: no frame is named like a route. Map them with "pages".');
    }
    await exports.fetch(all.flatMap((target) => ('id' in target ? target.id : [])));
    return { exports, targets };
  }

  /** Adds a finding to the screenshot whose width is nearest to the frame's. */
  async function compare(
    target: Target,
    diffs: DiffResult[],
    exports: Exports,
    context: PluginContext,
  ): Promise<void> {
    // The monitor would take an error for an outage of the page.
    const level = options.failOnMismatch && context.command !== 'monitor' ? 'error' : 'warning';
    let [nearest] = diffs as [DiffResult];
    const add = (finding: Omit<Finding, 'plugin'>): void =>
      void (nearest.findings ??= []).push({ plugin: 'figma', ...finding });
    try {
      if ('problem' in target) throw new Error(target.problem);
      const exported = await exports.read(target.id);
      const pixels = [exported.readUInt32BE(16), exported.readUInt32BE(20)] as const;
      if (pixels[0] * pixels[1] > SCALED_DOWN_PIXELS)
        throw new Error('Figma scaled it down to 32 megapixels. Lower "scale"');
      const expected = await onWhite(exported);
      const [width, height] = [Math.round(pixels[0] / scale), Math.round(pixels[1] / scale)];
      nearest = diffs.reduce((a, b) => (Math.abs(b.viewport - width) < Math.abs(a.viewport - width) ? b : a));
      const viewport = {
        width,
        height: height <= TALLEST_SCREEN ? height : undefined,
        deviceScaleFactor: scale,
      };
      const actual = await context.picture(nearest.route, { viewport, browser: nearest.browser });
      const { diffPercentage, diffImage } = await context.compareImages(expected, actual, {
        colorTolerance: COLOR_TOLERANCE,
      });
      const isMatch = diffPercentage <= tolerance * 100;
      const message = `At ${width}px the page ${isMatch ? 'matches' : 'differs from'} the Figma frame ${target.label}: ${diffPercentage.toFixed(2)}% of the pixels differ, and ${Number((tolerance * 100).toFixed(2))}% may.`;
      add({ level: isMatch ? 'info' : level, message, images: { expected, actual, diff: diffImage } });
    } catch (error) {
      add({
        level,
        message: `Not compared with the Figma frame ${target.label}: ${(error as Error).message.replace(/\.$/, '')}.`,
      });
    }
  }

  return {
    name: 'figma',
    setup: (context) => token && context.addSecret(token),
    beforeRender(input) {
      [routes, prepared] = [input.routes, undefined];
    },
    async afterCompare(diffs, context) {
      const byRoute = new Map<string, DiffResult[]>();
      for (const diff of diffs.filter(({ name, status }) => name === undefined && status !== 'error'))
        byRoute.set(diff.route.path, [...(byRoute.get(diff.route.path) ?? []), diff]);
      for (const [route, own] of byRoute) {
        const { exports, targets } = await (prepared ??= prepare(context));
        for (const target of targets.get(route) ?? []) await compare(target, own, exports, context);
      }
    },
  };
}
