import { oneLine } from '../src/messages/wording.js';
import type { RenderRouteOptions } from '../src/owner/spec-calls.js';
import { getClient } from '../src/worker/get-client.js';
import type { MatcherContext, MatcherResult } from './types.js';

export async function toRenderRoute(
  this: MatcherContext,
  received: unknown,
  first?: string | RenderRouteOptions,
  second?: RenderRouteOptions,
): Promise<MatcherResult> {
  const [given, options = {}] = typeof first === 'object' ? [undefined, first] : [first, second];
  const { path, problems } = await (await getClient()).renderRoute(received, given, options);
  const pass = problems.length === 0;
  return {
    pass,
    message: () =>
      pass
        ? `Expected ${path} not to render, but it does.`
        : [`${path} does not render as expected:`, ...problems].map(oneLine).join('\n  - '),
  };
}
