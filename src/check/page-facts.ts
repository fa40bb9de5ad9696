import type { Attempt } from '../capture/attempt/capture-route.js';
import { visibilityOf } from '../compare/off-screen/visibility.js';
import type { PageFacts } from '../reuse/reuse-cache.js';
import { judgedFindings } from './comparers/findings.js';
import type { Reference } from './reference.js';

/** What the report and the plugins are told about an attempt's page. The findings are judged by `reference`. */
export function pageFactsOf(attempt: Attempt, reference: Reference | undefined): PageFacts {
  const { warnings, consoleErrors, html, offScreen, inspection } = attempt;
  // An attempt leaves out its contents if they are those of the reference.
  const contents = offScreen && (offScreen.contents ?? reference?.offScreen?.contents);
  return {
    warnings,
    consoleErrors,
    html,
    visibility: contents && visibilityOf(contents),
    findings: inspection && judgedFindings(attempt, reference?.metadata),
  };
}
