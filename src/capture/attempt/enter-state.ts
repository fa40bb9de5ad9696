import type { Locator } from 'playwright';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import type { State, Step } from '../../model/states.js';
import type { Dependency } from '../network/recording.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { forceLook } from './force-look.js';
import { nameControls } from './name-controls.js';
import { settle } from './settle.js';

/** A step has found nothing, or could not be done. */
export class StepError extends RouteproofError {
  /** Set if the page does not have the state at all: nothing matches the first step. */
  isLacking = false;
  /** Set if nothing matches the selector of this step, which may be a later one. */
  findsNothing = false;
  /** What that follows from, if it was recorded. */
  dependencies?: Dependency[];
}

/** Brings a settled page into a state. True if its screenshot must be of the screen, where the page is scrolled to. */
export async function enterState(tab: Tab, { name, steps = [], kind, look }: State): Promise<boolean> {
  if (look) return (await forceLook(tab, look), false);
  await tab.ignoreInput(false);
  if (kind === 'auto') await open(tab, name);
  for (const [index, step] of steps.entries()) {
    tab.doing = `the step ${describe(step)}`;
    await callAll(tab.page, 'finish', () => []);
    await perform(tab, step, !steps.slice(0, index).some(selectorOf));
    await settle(tab);
  }
  const [last = { click: '' }] = steps.slice(-1);
  // After a click the pointer hovers by accident, but a menu that was opened by hovering needs it.
  if (!steps.some((step) => 'hover' in step)) await tab.page.mouse.move(-1, -1);
  await callAll(tab.page, 'finish', () => []);
  const mustStay = steps.some((step) => 'scroll' in step);
  return mustStay || ('hover' in last && (await call(tab.page.mainFrame(), 'isScrolled')));
}

function selectorOf(step: Step): string | undefined {
  const [target] =
    'press' in step ? [] : 'fill' in step ? [step.fill].flat() : Object.values<string | number>(step);
  return typeof target === 'string' ? target : undefined;
}

/** Without what is filled in, which may be a password. */
function describe(step: Step): string {
  const action = Object.keys(step).find((key) => key !== 'value');
  return `{ ${action}: ${JSON.stringify(selectorOf(step) ?? Object.values(step)[0])} }`;
}

async function perform({ page, settings }: Tab, step: Step, isFirst: boolean): Promise<void> {
  const selector = selectorOf(step);
  const matches = page.locator(selector ?? 'html').filter({ visible: true });
  try {
    if (selector && (await matches.count()) === 0)
      throw Object.assign(
        new StepError(`The step ${describe(step)} finds no visible element.`, {
          remedy: 'Correct its selector.',
        }),
        { isLacking: isFirst, findsNothing: true },
      );
    await act(matches.first(), step, { timeout: settings.timeout / 6 });
  } catch (error) {
    if (error instanceof StepError || page.isClosed()) throw error;
    const cover = /^[^<\n]*(<.*) intercepts pointer events/m.exec(String(error))?.[1];
    throw new StepError(
      `The step ${describe(step)} failed: ${cover ? `${cover} lies over its element` : messageOf(error).split('\n')[0]}`,
    );
  }
}

async function act(target: Locator, step: Step, options: { timeout: number }): Promise<void> {
  const page = target.page();
  if ('click' in step) return target.click(options);
  if ('hover' in step) return target.hover(options);
  if ('press' in step) return page.keyboard.press(step.press);
  if ('fill' in step) return target.fill('value' in step ? step.value : step.fill[1], options);
  if ('focus' in step) {
    // A browser shows its focus ring after a key, and not after a click.
    await page.keyboard.press('Shift');
    return target.focus(options);
  }
  if (typeof step.scroll === 'number') return call(page.mainFrame(), 'scrollPage', step.scroll);
  await target.evaluate((element) => element.scrollIntoView({ behavior: 'instant' }), undefined, options);
}

/** Clicks a control that nobody has named, so the page may do nothing that lasts. */
async function open(tab: Tab, name: string): Promise<void> {
  const { page, log } = tab;
  const index = nameControls(await call(page.mainFrame(), 'controls')).findIndex(
    ({ opens, isShown }) => isShown && opens === name,
  );
  if (index < 0)
    throw Object.assign(new StepError(`The page has no such control to ${name}.`), { isLacking: true });
  log.isGuarded = true;
  await page.route(/^https?:/, (route) => {
    const request = route.request();
    const isLeaving = request.isNavigationRequest() && !request.frame().parentFrame();
    return request.method() === 'GET' && !isLeaving ? route.fallback() : route.abort('aborted');
  });
  await callAll(page, 'disarm', () => []);
  await callAll(page, 'finish', () => []);
  const place = await call(page.mainFrame(), 'reachControl', index);
  if (place) await page.mouse.click(place.x, place.y);
  await settle(tab);
}
