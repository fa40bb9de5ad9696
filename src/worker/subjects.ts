// What a matcher was given. Shapes are tested, since `instanceof` fails across Jest's realms and Playwright's copies.
import { inspect } from 'node:util';
import type { Locator, Page } from 'playwright';
import { asBuffer } from '../compare/png-chunks.js';
import { RouteproofError } from '../messages/errors.js';
import { shorten } from '../messages/wording.js';
import type { Route } from '../model/route.js';

export type Subject = { route: Route } | { page: Page; locator?: Locator } | { png: Buffer };

export function subjectOf(received: unknown, matcher: string): Subject {
  const shape = Object(received) as Record<string, unknown>;
  if (typeof received === 'string') return { route: { path: received } };
  if (ArrayBuffer.isView(received)) return { png: asBuffer(received) };
  if (typeof shape.goto === 'function' && typeof shape.mainFrame === 'function')
    return { page: received as Page };
  if (typeof shape.page === 'function' && typeof shape.boundingBox === 'function')
    return { page: (received as Locator).page(), locator: received as Locator };
  if (typeof shape.path === 'string') return { route: JSON.parse(JSON.stringify(received)) as Route };
  const remedy = typeof shape.then === 'function' ? 'Await it first.' : undefined;
  throw new RouteproofError(
    `${matcher} needs a path, a route, a Page, a Locator or PNG bytes, and got ${shorten(inspect(received, { depth: 0 }), 80)}.`,
    { remedy },
  );
}
