import * as z from 'zod';
import { check, strictObject } from '../config/check.js';
import { browser, looseRoute, masks, share, status, viewport, viewports } from '../config/schema.js';

const pattern = z.union([z.string(), z.instanceof(RegExp)], 'expected a string or a regular expression');
const visit = { viewport, browser, status, redirectsTo: z.string() };

const SCHEMAS = {
  visit: strictObject(visit),
  toRenderRoute: strictObject({
    ...visit,
    title: pattern,
    text: pattern,
    selector: z.string(),
    allowErrors: z.boolean(),
  }),
  toMatchBaseline: strictObject({
    threshold: share,
    ignore: masks,
    viewport: viewports,
    browser,
    status,
    allowErrors: z.boolean(),
  }),
};

/** Checks what a spec passed, as strictly as a config. */
export function checkSpecCall(
  caller: keyof typeof SCHEMAS,
  options: unknown,
  route?: unknown,
  name?: unknown,
): void {
  check(SCHEMAS[caller].partial(), options, `options of ${caller}`);
  check(looseRoute.optional(), route, `route for ${caller}`);
  check(z.string().min(1).optional(), name, `name for ${caller}`);
}
