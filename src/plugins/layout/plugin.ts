import * as z from 'zod';
import type { PageFinding, Plugin } from '../../index.js';
import { checkOptions, optionsOf } from '../shared/options.js';
import { brokenImages, cutText, overlappingText, sidewaysScroll, unreachableControls } from './problems.js';
import { pageTools } from './page-tools.js';

const CHECKS = {
  sideways: sidewaysScroll,
  'cut-text': cutText,
  overlap: overlappingText,
  'broken-image': brokenImages,
  unreachable: unreachableControls,
};

export interface LayoutOptions {
  /** The checks to leave out. */
  disable?: (keyof typeof CHECKS)[];
}

const schema = optionsOf({
  disable: z
    .array(z.enum(Object.keys(CHECKS)))
    .refine(
      (names) => new Set(names).size < Object.keys(CHECKS).length,
      'it names every check, so nothing would be checked. Remove the plugin instead.',
    )
    .optional(),
});

/** Finds broken layouts. It warns of them on a first run, and fails a page on each that it did not have before. */
export function layoutPlugin(options: LayoutOptions = {}): Plugin {
  checkOptions('layoutPlugin', schema, options);
  const checks = Object.entries(CHECKS).filter(
    ([name]) => !options.disable?.includes(name as keyof typeof CHECKS),
  );
  return {
    name: 'layout',
    async inspectPage(page, { config }) {
      const settings = JSON.stringify({ ignore: page.ignore, blocksOthers: config.thirdParty === 'block' });
      const found = await page.evaluate<PageFinding[][]>(
        `((tools) => [${checks.map(([, check]) => String(check)).join()}].map((check) => check(tools)))((${String(pageTools)})(${settings}))`,
      );
      return found.flat().map((finding) => ({ ...finding, firstLevel: 'warning' }));
    },
  };
}
