// Shots as lifecycle plugins see them. Their images are read from disk on use.
import { readFileSync } from 'node:fs';
import { decodePicture, encodePicture } from '../baselines/format.js';
import { asBuffer } from '../compare/png-chunks.js';
import type { DiffResult, ScreenshotResult } from '../extension/results.js';
import type { RunState } from './run-state.js';
import type { Shot } from './shot.js';

type Identity = Pick<DiffResult, 'id' | 'route' | 'viewport' | 'browser' | 'name'>;

export function identityOf({ check: { id, route, screen, key } }: Shot): Identity & { id: string } {
  return {
    id,
    route,
    viewport: screen.viewport.width,
    browser: screen.browser,
    ...(key.kind === 'name' && { name: key.subject }),
  };
}

/** Finds what a plugin returned for a shot, also if it built the object anew without the id. */
export function finderIn<Returned extends Identity>(
  returned: Returned[],
): (shot: Shot) => Returned | undefined {
  const keyOf = ({ route, viewport, browser }: Identity): string =>
    JSON.stringify([route.path, viewport, browser]);
  const index = new Map(returned.map((item) => [item.id ?? keyOf(item), item]));
  return (shot) => index.get(shot.check.id) ?? index.get(keyOf(identityOf(shot)));
}

function lazy<Value>(object: object, key: string, read: () => Value, write?: (value: Value) => void): void {
  const keep = (value: Value): void => void Object.defineProperty(object, key, { value, writable: true });
  Object.defineProperty(object, key, { enumerable: true, configurable: true, get: read, set: write ?? keep });
}

function readBaseline({ store }: RunState, { baselineFile, baselineHash }: Shot): Buffer | undefined {
  return baselineFile && baselineHash ? readFileSync(store.pathOf(baselineFile)) : undefined;
}

/** A picture that passed is not saved again: it is its baseline. */
function readCurrent(run: RunState, shot: Shot): Buffer | undefined {
  return shot.images.current
    ? run.workspace.read(shot.images.current)
    : shot.status === 'error'
      ? undefined
      : readBaseline(run, shot);
}

const untouched = new WeakSet<object>();

export function screenshotOf(run: RunState, shot: Shot): ScreenshotResult {
  const { consoleErrors, timestamp, duration, htmlFile } = shot;
  const view = { ...identityOf(shot), consoleErrors, timestamp, duration };
  let replacement: string | undefined;
  lazy(view, 'domSnapshot', () => (htmlFile ? run.workspace.read(htmlFile).toString() : ''));
  lazy(
    view,
    'buffer',
    () =>
      replacement ? run.workspace.read(replacement) : decodePicture(readCurrent(run, shot) as Buffer).png,
    (png) => {
      untouched.delete(view);
      replacement = run.workspace.saveScratch(`${shot.stem}.png`, png);
    },
  );
  untouched.add(view);
  return view as ScreenshotResult;
}

/** The picture that a plugin put in place of a shot's own, with that one's metadata, or nothing if it kept it. */
export function replacedPicture(run: RunState, shot: Shot, view: ScreenshotResult): Buffer | undefined {
  if (untouched.has(view)) return undefined;
  const own = decodePicture(readCurrent(run, shot) as Buffer);
  const png = asBuffer(view.buffer);
  return png.equals(own.png)
    ? undefined
    : encodePicture(png, own.metadata ?? { key: shot.check.key }, own.snapshot());
}

export function diffOf(run: RunState, shot: Shot): DiffResult {
  const { status, share, error, reused, warnings, changes, images } = shot;
  const diff = {
    ...identityOf(shot),
    status,
    diffPercentage: share * 100,
    ...(error && { error }),
    reused,
    warnings: [...warnings],
    changes,
    findings: [],
  };
  lazy(diff, 'baselineImage', () =>
    images.baseline && status !== 'error' ? run.workspace.read(images.baseline) : readBaseline(run, shot),
  );
  lazy(diff, 'currentImage', () => readCurrent(run, shot));
  lazy(diff, 'diffImage', () => images.diff && run.workspace.read(images.diff));
  return diff;
}
