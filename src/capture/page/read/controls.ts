import { wrap } from '../dom/natives.js';
import { ancestorsOf, findAll, isShown, parentOf } from '../dom/tree.js';
import { DEV_TOOLBARS } from '../prepare/prepare.js';
import type { PageControl } from '../protocol.js';

const CONTROLS =
  'a[href], button, input:not([type=hidden]), select, textarea, summary, [role=button], [role=tab], [role=link], [aria-expanded], [tabindex="0"]';
const OPENERS =
  'details:not([open]) > summary, [popovertarget], [commandfor], [role=tab]:not([aria-selected=true]), [aria-expanded=false]';

/** The page's controls, in its order. */
export function controls(): (PageControl & { element: Element })[] {
  const isOurs = (element: Element): boolean =>
    !ancestorsOf(element).some((one) => one.matches(DEV_TOOLBARS));
  return findAll(CONTROLS)
    .filter((element) => !element.matches(':disabled, [aria-disabled=true], [inert] *') && isOurs(element))
    .map((element) => {
      const shown = isShown(element) && isWithinPage(element);
      if (!element.matches(OPENERS) || leadsAway(element))
        return { element, kind: kindOf(element), isShown: shown };
      const role = element.getAttribute('role') ?? element.localName;
      return { element, kind: kindOf(element), isShown: shown, opener: { role, texts: textsOf(element) } };
    });
}

/** The first shown control of each kind, or else all that is around those. */
export function samples(around: boolean): Element[] {
  const firsts = new Map<string, Element>();
  for (const { kind, element } of controls()
    .filter((control) => control.isShown)
    .reverse())
    firsts.set(kind, element);
  return around ? [...new Set([...firsts.values()].flatMap(ancestorsOf))] : [...firsts.values()];
}

/** Brings a control onto the screen, and gives a point at which a click meets it. If there is none, it is clicked here. */
export function reachControl(index: number): { x: number; y: number } | undefined {
  const element = controls()[index]?.element as HTMLElement;
  element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
  const { x, y, width, height } = element.getBoundingClientRect();
  const hit = (element.getRootNode() as Document).elementFromPoint(x + width / 2, y + height / 2);
  const isMet = hit?.closest(CONTROLS) === element && (visualViewport?.scale ?? 1) === 1;
  return isMet ? { x: x + width / 2, y: y + height / 2 } : void element.click();
}

function isWithinPage(element: Element): boolean {
  const { left, right } = element.getBoundingClientRect();
  return right > 0 && left < Math.max(innerWidth, document.documentElement.scrollWidth);
}

function leadsAway(element: Element): boolean {
  const href = element.closest('a[href]')?.getAttribute('href');
  return typeof href === 'string' && !/^(#(?!!?\/)|javascript:|$)/.test(href);
}

function kindOf(element: Element): string {
  const { color, backgroundColor } = getComputedStyle(element);
  const classesOf = (one?: Element): string => [...(one?.classList ?? [])].sort().join('.');
  const type = ['type', 'role'].map((name) => element.getAttribute(name));
  return [
    element.localName,
    ...type,
    classesOf(element),
    classesOf(parentOf(element)),
    color,
    backgroundColor,
  ].join(' ');
}

function textsOf(element: Element): string[] {
  const texts = [
    element.getAttribute('aria-label'),
    element.textContent,
    element.getAttribute('title'),
    element.id,
  ];
  return texts.filter((text) => text !== null);
}

/** From now on the page submits no form, opens no window, sends nothing over a socket, and does not hear that it is left. */
export function disarm(): void {
  const refuse = (): null => null;
  addEventListener('submit', (event) => (event.preventDefault(), event.stopImmediatePropagation()), true);
  for (const type of ['beforeunload', 'pagehide', 'unload', 'visibilitychange'])
    addEventListener(type, (event) => event.stopImmediatePropagation(), true);
  wrap(HTMLFormElement.prototype, 'submit', refuse);
  wrap(WebSocket.prototype, 'send', refuse);
  wrap(Navigator.prototype, 'sendBeacon', () => true);
  wrap(window, 'open', refuse);
  // Forms in shadow roots keep the event to themselves.
  for (const form of findAll('form')) form.addEventListener('submit', (event) => event.preventDefault());
}
