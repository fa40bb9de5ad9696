// Check results as lifecycle plugins see them. Their images are read from disk on use.
import { decodeScreenshot, encodeScreenshot } from '../../baselines/format.js';
import { asBuffer } from '../../compare/png-chunks.js';
import type { DiffResult, ScreenshotResult } from '../../model/results.js';
import type { CheckResult } from '../run/check-result.js';
import type { Run } from '../run/run.js';

type Identity = Pick<DiffResult, 'id' | 'route' | 'viewport' | 'browser' | 'name' | 'state'>;

export function identityOf({ check: { id, route, screen, key } }: CheckResult): Identity & { id: string } {
  return {
    id,
    route,
    viewport: screen.viewport.width,
    browser: screen.browser,
    ...(key.kind === 'name' && { name: key.subject }),
    ...(key.state && { state: key.state.name }),
  };
}

/** Finds what a plugin returned for a check, also if it built the object anew without the id. */
export function finderIn<Returned extends Identity>(
  returned: Returned[],
): (result: CheckResult) => Returned | undefined {
  const keyOf = ({ route, viewport, browser, state }: Identity): string =>
    JSON.stringify([route.path, viewport, browser, state]);
  const index = new Map(returned.map((item) => [item.id ?? keyOf(item), item]));
  return (result) => index.get(result.check.id) ?? index.get(keyOf(identityOf(result)));
}

function lazy<Value>(object: object, key: string, read: () => Value, write?: (value: Value) => void): void {
  const keep = (value: Value): void => void Object.defineProperty(object, key, { value, writable: true });
  Object.defineProperty(object, key, { enumerable: true, configurable: true, get: read, set: write ?? keep });
}

/** A screenshot that passed is not saved again: it is the same as its reference. */
function readCurrent(run: Run, result: CheckResult): Buffer | undefined {
  if (result.images.current) return run.files.read(result.images.current);
  return result.status === 'error' ? undefined : result.readReference?.();
}

const untouched = new WeakSet<object>();

export function screenshotOf(run: Run, result: CheckResult): ScreenshotResult {
  const { consoleErrors, timestamp, duration, htmlFile } = result;
  const view = { ...identityOf(result), consoleErrors, timestamp, duration };
  let replacement: string | undefined;
  lazy(view, 'domSnapshot', () => (htmlFile ? run.files.read(htmlFile).toString() : ''));
  lazy(
    view,
    'buffer',
    () =>
      replacement ? run.files.read(replacement) : decodeScreenshot(readCurrent(run, result) as Buffer).png,
    (png) => {
      untouched.delete(view);
      replacement = run.files.saveScratch(`${result.stem}.png`, png);
    },
  );
  untouched.add(view);
  return view as ScreenshotResult;
}

/** The screenshot that a plugin put in place of a check's own, with that one's metadata, or nothing if the plugin kept it. */
export function replacedScreenshot(
  run: Run,
  result: CheckResult,
  view: ScreenshotResult,
): Buffer | undefined {
  if (untouched.has(view)) return undefined;
  const own = decodeScreenshot(readCurrent(run, result) as Buffer);
  const png = asBuffer(view.buffer);
  return png.equals(own.png)
    ? undefined
    : encodeScreenshot(png, own.metadata ?? { key: result.check.key }, own.snapshot(), own.offScreen());
}

export function diffOf(run: Run, result: CheckResult): DiffResult {
  const { status, share, error, reused = false, warnings, changes, images } = result;
  const diff = {
    ...identityOf(result),
    status,
    diffPercentage: share * 100,
    ...(error && { error }),
    reused,
    warnings: [...warnings, ...(result.differenceWarnings ?? [])],
    changes,
    findings: [...(result.findings ?? [])],
  };
  lazy(diff, 'baselineImage', () =>
    images.baseline && status !== 'error' ? run.files.read(images.baseline) : result.readReference?.(),
  );
  lazy(diff, 'currentImage', () => readCurrent(run, result));
  lazy(diff, 'diffImage', () => images.diff && run.files.read(images.diff));
  return diff;
}
