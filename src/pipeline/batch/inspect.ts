import * as z from 'zod';
import { inspectedPage } from '../../capture/attempt/inspected-page.js';
import type { RouteLoad } from '../../capture/attempt/capture-route.js';
import { check as validate } from '../../config/check.js';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { redactCutText } from '../../messages/secrets.js';
import type { Inspection, PageFinding } from '../../model/inspection.js';
import type { RouteCheck } from '../../check/check.js';
import type { Run } from '../run/run.js';

/** For one plugin on one page. More are an error, since a list that is cut could lack the one that is new. */
const MAX_FINDINGS = 50_000;

const box = z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() });
const findings = z
  .array(
    z.object({ key: z.string(), message: z.string(), element: z.string().optional(), box: box.optional() }),
  )
  .max(MAX_FINDINGS);

/** Calls the plugins' `inspectPage` on a check's page. Gives nothing if no plugin has that hook. */
export function inspectorOf(
  { config, session }: Run,
  { route, screen, state, masks }: RouteCheck,
): RouteLoad['inspect'] {
  // A forced look is no state that a visitor meets.
  if (!session.lifecycle.has('inspectPage') || state?.look) return undefined;
  return async (tab) => {
    const page = {
      ...inspectedPage(tab),
      route,
      viewport: screen.viewport,
      browser: screen.browser,
      state: state?.name,
      ignore: masks.flatMap((mask) => ('selector' in mask ? mask.selector : [])),
      ownOrigins: [tab.page.url(), ...(tab.settings.addresses ?? [])].map((url) => new URL(url).origin),
    };
    const inspection: Inspection = {};
    for (const plugin of session.lifecycle.having('inspectPage')) {
      tab.doing = `the plugin "${plugin.name}"`;
      try {
        const found = (await plugin.inspectPage?.(page, { ...session.context, config })) ?? [];
        validate(findings, found, 'return value');
        inspection[plugin.name] = found.map(withoutSecrets);
      } catch (error) {
        if (tab.page.isClosed() || tab.log.hasCrashed) throw error;
        throw new RouteproofError(`Plugin "${plugin.name}" failed in inspectPage: ${messageOf(error)}`);
      }
    }
    return inspection;
  };
}

/** A plugin cuts its texts inside the page, where the secrets are not known. */
function withoutSecrets({ key, message, element, ...rest }: PageFinding): PageFinding {
  return {
    ...rest,
    key: redactCutText(key),
    message: redactCutText(message),
    element: element && redactCutText(element),
  };
}
