import { findAll } from '../dom/tree.js';
import type { Undo } from '../dom/undo.js';
import type { Settling, SettleStep } from './step.js';

/** SVG animations are shown at this second, when the finite ones are over. */
const SHOWN_AT = 100.25;

/** Takes `<animate>` and its kin to their end, or holds them at one frame. */
export function svgAnimations({ undo }: Settling): SettleStep {
  const handled = new WeakSet<Element>();
  return {
    name: 'SVG animations',
    work() {
      const fresh = findAll<SVGAnimationElement>('animate, animateTransform, animateMotion, set').filter(
        (element) => !handled.has(element),
      );
      for (const animation of fresh) {
        handled.add(animation);
        const svg = animation.ownerSVGElement;
        if (!svg) continue;
        if (!svg.animationsPaused()) undo.add(() => svg.unpauseAnimations());
        svg.pauseAnimations();
        svg.setCurrentTime(SHOWN_AT);
        // The setting that stills Chromium's animated images also turns these off.
        if (svg.getCurrentTime() === 0) applyByHand(animation, undo);
      }
      return fresh.length > 0;
    },
  };
}

/** Sets a finite animation's last value, and one from the middle of an endless one. */
function applyByHand(animation: SVGAnimationElement, undo: Undo): void {
  const get = (name: string): string | undefined => animation.getAttribute(name) ?? undefined;
  const target = animation.targetElement;
  const isEndless = [get('repeatCount'), get('repeatDur')].includes('indefinite');
  const beginsByItself = (get('begin') ?? '0')
    .split(';')
    .some((begin) => /^\s*[+-]?[\d.]|\.(begin|end)|load/.test(begin));
  const staysOn = isEndless || get('fill') === 'freeze' || (animation.localName === 'set' && !get('dur'));
  if (!target || !beginsByItself || !staysOn) return;

  const values = (get('values') ?? get('to') ?? get('by') ?? '')
    .split(';')
    .map((value) => value.trim())
    .filter(Boolean);
  const value = values[isEndless ? (values.length - 1) >> 1 : values.length - 1];
  const name = get('attributeName') ?? 'transform';
  const before = target.getAttribute(name);
  const set = (text: string): void => {
    target.setAttribute(name, text);
    undo.add(() => (before === null ? target.removeAttribute(name) : target.setAttribute(name, before)));
  };
  if (animation.localName === 'animateMotion')
    set(`translate(${pointOnPath(animation, isEndless ? 0.25 : 1) ?? value ?? 0}) ${before ?? ''}`);
  else if (value === undefined) return;
  else if (animation.localName === 'animateTransform')
    set(`${get('additive') === 'sum' ? (before ?? '') : ''} ${get('type') ?? 'translate'}(${value})`);
  else if (CSS.supports(name, value) && !/^(x|y|width|height)$/.test(name))
    undo.restyle(target, { [name]: value });
  else set(value);
}

function pointOnPath(animation: SVGAnimationElement, share: number): string | undefined {
  const linked = animation.querySelector<SVGMPathElement>('mpath')?.href.baseVal.slice(1);
  const data =
    (linked && document.getElementById(linked)?.getAttribute('d')) || animation.getAttribute('path');
  if (!data) return undefined;
  const path = document.createElementNS('http://www.w3.org/2000/svg', 'path');
  path.setAttribute('d', data);
  const { x, y } = path.getPointAtLength(path.getTotalLength() * share);
  return `${x} ${y}`;
}
