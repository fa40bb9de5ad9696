// A plugin's `afterRender` may put another PNG in place of a check's screenshot. The check is then judged again.
import { decodeScreenshot } from '../../baselines/format.js';
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { agreementOf } from '../../check/attempts.js';
import { compareWithReference } from '../../check/compare.js';
import type { Captured } from '../../check/outcome.js';
import { storedReference } from '../../check/reference.js';
import type { PageFinding } from '../../model/inspection.js';
import { compareContextOf } from '../batch/compare-context.js';
import { describeCaptured } from '../batch/describe-outcome.js';
import { explainOutcome } from '../batch/explain-outcome.js';
import { saveImages, warnOfReference } from '../batch/save-outcome.js';
import type { CheckResult } from '../run/check-result.js';
import type { Run } from '../run/run.js';

/** `replaced` is the plugin's PNG, with the metadata of the check's own screenshot. */
export async function withReplacedScreenshot(
  run: Run,
  result: CheckResult,
  replaced: Buffer,
): Promise<CheckResult> {
  const { check, stem, slot, readReference } = result;
  if (!slot) return result;
  const attempt = attemptOf(result, replaced);
  const reference = readReference && storedReference(decodeScreenshot(readReference()));
  const context = compareContextOf(run, check, () => slot.name);
  const outcome: Captured = reference
    ? {
        ...agreementOf(attempt, await compareWithReference(reference, attempt, context)),
        lookup: { reference },
      }
    : { kind: 'no-reference', attempt, lookup: {} };

  const renderer = decodeScreenshot(replaced).metadata?.renderer;
  const prepared = { check, slot, renderer: () => Promise.resolve(renderer) };
  const explained = await explainOutcome(run, prepared, outcome);
  run.files.remove(...Object.values(result.images));
  await warnOfReference(run, prepared, explained);
  return {
    ...result,
    candidateHash: undefined,
    ...saveImages(run, stem, explained),
    ...describeCaptured(run, prepared, outcome, explained),
    baselineWarnings: result.baselineWarnings,
  };
}

/** The attempt that a stored screenshot was made from, as far as the comparers need it. */
export function attemptOf(result: CheckResult, stored: Buffer): Attempt {
  const { png, metadata, snapshot, offScreen } = decodeScreenshot(stored);
  const plugins = metadata?.findings && Object.keys(metadata.findings);
  return {
    png,
    scale: result.check.screen.viewport.deviceScaleFactor,
    maskSizes: metadata?.maskSizes ?? [],
    snapshot: snapshot(),
    offScreen: offScreen(),
    errors: metadata?.errors,
    inspection: plugins && Object.fromEntries(plugins.map((plugin) => [plugin, findingsOf(result, plugin)])),
    redirectsTo: metadata?.redirectsTo,
    warnings: [],
    consoleErrors: [],
  };
}

/** The findings of a plugin's `inspectPage`, as the plugin gave them. */
function findingsOf({ findings = [], check }: CheckResult, name: string): PageFinding[] {
  const scale = check.screen.viewport.deviceScaleFactor;
  return findings
    .filter(({ plugin }) => plugin === name)
    .map(({ key = '', message, element, region }) => ({
      key,
      element,
      message: element ? message.slice(element.length + 2) : message,
      box: region && {
        x: region.x / scale,
        y: region.y / scale,
        width: region.width / scale,
        height: region.height / scale,
      },
    }));
}
