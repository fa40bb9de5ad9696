// Evidence as lifecycle plugins see them. Their images are read from disk on use.
import { decodeScreenshot, encodeScreenshot } from '../../baselines/format.js';
import { asBuffer } from '../../compare/png-chunks.js';
import type { DiffResult, ScreenshotResult } from '../../model/results.js';
import type { Evidence } from '../evidence/evidence.js';
import type { Run } from '../run/run.js';

type Identity = Pick<DiffResult, 'id' | 'route' | 'viewport' | 'browser' | 'name' | 'state'>;

export function identityOf({
  check: { id, route, screen, key, state },
}: Evidence): Identity & { id: string } {
  return {
    id,
    route,
    viewport: screen.viewport.width,
    browser: screen.browser,
    ...(key.kind === 'name' && { name: key.subject }),
    ...(state && { state: state.name }),
  };
}

/** Finds what a plugin returned for a check, also if it built the object anew without the id. */
export function finderIn<Returned extends Identity>(
  returned: Returned[],
): (evidence: Evidence) => Returned | undefined {
  const keyOf = ({ route, viewport, browser, state }: Identity): string =>
    JSON.stringify([route.path, viewport, browser, state]);
  const index = new Map(returned.map((item) => [item.id ?? keyOf(item), item]));
  return (evidence) => index.get(evidence.check.id) ?? index.get(keyOf(identityOf(evidence)));
}

function lazy<Value>(object: object, key: string, read: () => Value, write?: (value: Value) => void): void {
  const keep = (value: Value): void => void Object.defineProperty(object, key, { value, writable: true });
  Object.defineProperty(object, key, { enumerable: true, configurable: true, get: read, set: write ?? keep });
}

function readExpected({ expectation, expectedHash }: Evidence): Buffer | undefined {
  return expectedHash ? expectation?.bytes() : undefined;
}

/** A picture that passed is not saved again: it is its baseline. */
function readCurrent(run: Run, evidence: Evidence): Buffer | undefined {
  return evidence.images.current
    ? run.files.read(evidence.images.current)
    : evidence.status === 'error'
      ? undefined
      : readExpected(evidence);
}

const untouched = new WeakSet<object>();

export function screenshotOf(run: Run, evidence: Evidence): ScreenshotResult {
  const { consoleErrors, timestamp, duration, htmlFile } = evidence;
  const view = { ...identityOf(evidence), consoleErrors, timestamp, duration };
  let replacement: string | undefined;
  lazy(view, 'domSnapshot', () => (htmlFile ? run.files.read(htmlFile).toString() : ''));
  lazy(
    view,
    'buffer',
    () =>
      replacement ? run.files.read(replacement) : decodeScreenshot(readCurrent(run, evidence) as Buffer).png,
    (png) => {
      untouched.delete(view);
      replacement = run.files.saveScratch(`${evidence.stem}.png`, png);
    },
  );
  untouched.add(view);
  return view as ScreenshotResult;
}

/** The picture that a plugin put in place of a check's own, with that one's metadata, or nothing if it kept it. */
export function replacedPicture(run: Run, evidence: Evidence, view: ScreenshotResult): Buffer | undefined {
  if (untouched.has(view)) return undefined;
  const own = decodeScreenshot(readCurrent(run, evidence) as Buffer);
  const png = asBuffer(view.buffer);
  return png.equals(own.png)
    ? undefined
    : encodeScreenshot(png, own.metadata ?? { key: evidence.check.key }, own.snapshot(), own.offScreen());
}

export function diffOf(run: Run, evidence: Evidence): DiffResult {
  const { status, share, error, reused, warnings, changes, images } = evidence;
  const diff = {
    ...identityOf(evidence),
    status,
    diffPercentage: share * 100,
    ...(error && { error }),
    reused,
    warnings: [...warnings, ...(evidence.remarks ?? [])],
    changes,
    findings: [...(evidence.findings ?? [])],
  };
  lazy(diff, 'baselineImage', () =>
    images.baseline && status !== 'error' ? run.files.read(images.baseline) : readExpected(evidence),
  );
  lazy(diff, 'currentImage', () => readCurrent(run, evidence));
  lazy(diff, 'diffImage', () => images.diff && run.files.read(images.diff));
  return diff;
}
