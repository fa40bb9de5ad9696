import { readFileSync } from 'node:fs';
import type { Frame, Locator, Page } from 'playwright';
import { messageOf } from '../../messages/errors.js';
import { redact } from '../../messages/secrets.js';
import { withDeadline } from '../../system/deadline.js';
import { builtFile } from '../../system/own-package.js';
import { parseWithCuts } from '../page/cuts.js';
import { RUNTIME_KEY, type PageRuntime, type RuntimeOptions } from '../page/protocol.js';
import { evaluate, NavigationError } from './evaluate.js';

/** A frame that does not answer in this time has no document yet, and is asked again in the next round. */
const FRAME_LIMIT = 5000;

let bundle: string | undefined;

export function runtimeScript(options: RuntimeOptions): string {
  bundle ??= readFileSync(builtFile('page-runtime.js'), 'utf8');
  return `(() => { ${bundle}\nrouteproofRuntime.install(JSON.parse(${JSON.stringify(JSON.stringify(options))})); })()`;
}

type RuntimeMethod = Exclude<keyof PageRuntime, 'aimAt' | 'placeOf' | 'elementAt' | 'samples'>;
type Result<M extends RuntimeMethod> = Awaited<ReturnType<PageRuntime[M]>>;
type Runtimes = Record<symbol, Record<string, (...args: unknown[]) => unknown> | undefined>;

async function callInPage([key = '', name = '', json = '']: string[]): Promise<string | undefined> {
  const runtime = (window as unknown as Runtimes)[Symbol.for(key)];
  return runtime && JSON.stringify({ value: await runtime[name]?.(...(JSON.parse(json) as unknown[])) });
}

/** Calls the runtime in a frame. One that has none, such as a page that we did not open, gets it now. */
export async function call<M extends RuntimeMethod>(
  frame: Frame,
  method: M,
  ...args: Parameters<PageRuntime[M]>
): Promise<Result<M>> {
  // As JSON, which is far quicker than Playwright's own encoding for a snapshot.
  const send = (): Promise<string | undefined> =>
    evaluate(frame, callInPage, [RUNTIME_KEY, method, JSON.stringify(args)]);
  const install = (): Promise<unknown> =>
    frame.evaluate(runtimeScript({ time: 'real', hideScrollbars: false, globals: {} }));
  const reply = (await send()) ?? (await install().then(send));
  return (parseWithCuts(reply ?? '{}', redact) as { value: Result<M> }).value;
}

/** The results of the main frame and then of the child frames that answered. */
export async function callAll<M extends RuntimeMethod>(
  page: Page,
  method: M,
  argsFor: (frame: Frame) => Parameters<PageRuntime[M]>,
): Promise<{ frame: Frame; value: Result<M> }[]> {
  const answers = page.frames().map(async (frame) => {
    if (frame.parentFrame() && /^(chrome-error:|$)/.test(frame.url())) return [];
    const answer = call(frame, method, ...argsFor(frame)).then((value) => [{ frame, value }]);
    return frame.parentFrame()
      ? withDeadline(
          answer.catch(() => []),
          FRAME_LIMIT,
          () => [],
        )
      : answer;
  });
  return (await Promise.all(answers)).flat();
}

export async function aimAt(locator: Locator, timeout: number): Promise<void> {
  await locator.evaluate(
    (element, key) => void (window as unknown as Runtimes)[Symbol.for(key)]?.aimAt?.(element),
    RUNTIME_KEY,
    { timeout },
  );
}

/** Where a child frame lies in its parent, by the parent's last `offScreen` call. */
export async function placeOf(frame: Frame): Promise<ReturnType<PageRuntime['placeOf']>> {
  const element = await frame.frameElement();
  const place = await element.evaluate(
    (own, key) => (window as unknown as Runtimes)[Symbol.for(key)]?.placeOf?.(own),
    RUNTIME_KEY,
  );
  void element.dispose().catch(() => undefined);
  return place as ReturnType<PageRuntime['placeOf']>;
}

export function framesInOrder(frame: Frame): Frame[] {
  return [frame, ...frame.childFrames().flatMap(framesInOrder)];
}

/** Whether a call failed only because the page went to another document meanwhile. */
export function isNavigationError(error: unknown): boolean {
  if (error instanceof NavigationError) return true;
  return /context was destroyed|find context|no such frame|navigat/i.test(messageOf(error));
}
