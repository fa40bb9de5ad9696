// What an editor shows of a run, beyond the tests' results.
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunnerTaskResultPack } from 'vitest';
import type { Reporter, Vitest } from 'vitest/node';
import { withSlashes } from '../../../src/system/files.js';
import { imagesNamedIn } from '../../attachments.js';
import { HINT_LINE, writeSideBySide } from './side-by-side.js';

type RunEnd = NonNullable<Reporter['onTestRunEnd']>;

/** The summary reaches the editor through stderr, and the end of the run through a socket. */
const STDERR_HEAD_START_MS = 50;

/** An editor shows a failure's message as plain text, and only its stack frames as links. So a frame leads to the images. */
export function presentFailures(packs: RunnerTaskResultPack[], homeFolder: string): void {
  for (const error of packs.flatMap(([, result]) => result?.errors ?? [])) {
    // The editor would print these parts of the message once more, as "Serialized Error".
    if (error.name === 'RouteproofError') {
      delete error.problem;
      delete error.remedy;
    }
    const frames = writeSideBySide(imagesNamedIn(error.message ?? '', homeFolder)).map((file) => ({
      method: 'images',
      file: withSlashes(file),
      line: HINT_LINE,
      column: 1,
    }));
    if (frames.length > 0) error.stacks = [...(error.stacks ?? []), ...frames];
  }
}

/**
 * Vitest tells all reporters of a run's end at once, and an editor drops what is printed after its reporter has
 * heard of it. So the reporters wait for `endRun`, which prints the summary. Vitest's own output still comes first.
 */
export function endRunFirst(vitest: Vitest, endRun: RunEnd): void {
  const endings = new WeakMap<object, Promise<void>>();
  const endOnce: RunEnd = (modules, ...rest) => {
    const ending =
      endings.get(modules) ??
      Promise.resolve(endRun(modules, ...rest)).then(() => sleep(STDERR_HEAD_START_MS));
    endings.set(modules, ending);
    return ending;
  };
  for (const reporter of (vitest as unknown as { reporters?: Reporter[] }).reporters ?? []) {
    const tell = reporter.onTestRunEnd?.bind(reporter);
    if (!tell || reporter.constructor.name === 'DefaultReporter') continue;
    reporter.onTestRunEnd = async (...args) => {
      await endOnce(...args);
      await tell(...args);
    };
  }
}
