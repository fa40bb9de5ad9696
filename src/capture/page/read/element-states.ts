// Carries what scripts drew, typed and loaded over to the page's post-processed HTML, in which no script runs.
import type { Rect } from '../../../model/rect.js';
import { bitmapOf, penOf } from '../dom/bitmaps.js';
import { boxOf, describe, findAll, isShown } from '../dom/tree.js';
import type { ElementState } from '../protocol.js';

const TAGS = ['canvas', 'input', 'textarea', 'select', 'img', 'source', 'iframe'];
const SOURCES = ['src', 'srcset'];

export function elementStates(): ElementState[] {
  return TAGS.flatMap((tag) =>
    findAll(tag).flatMap((element, index, all): ElementState | [] => {
      const state = (tag === 'source' || element.checkVisibility()) && stateOf(element);
      return state
        ? { tag, place: [index, all.length], id: element.id, description: describe(element), ...state }
        : [];
    }),
  );
}

function stateOf(element: Element): Pick<ElementState, 'properties' | 'sources' | 'drawing'> | undefined {
  if (element instanceof HTMLCanvasElement)
    return isShown(element) ? { drawing: drawingOf(element) } : undefined;
  if (element instanceof HTMLSelectElement) {
    const { selectedIndex, options } = element;
    return selectedIndex ===
      Math.max(
        [...options].findIndex((option) => option.defaultSelected),
        0,
      )
      ? undefined
      : { properties: { selectedIndex } };
  }
  if (element instanceof HTMLInputElement && /^(checkbox|radio)$/.test(element.type)) {
    const { checked, defaultChecked, indeterminate } = element;
    return checked === defaultChecked && !indeterminate
      ? undefined
      : { properties: { checked, indeterminate } };
  }
  if (element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)
    return element.value === element.defaultValue || element.type === 'file'
      ? undefined
      : { properties: { value: element.value } };
  return { sources: Object.fromEntries(SOURCES.map((name) => [name, element.getAttribute(name) ?? ''])) };
}

/** A WebGL canvas reads as blank, and one that holds another host's image not at all. */
function drawingOf(canvas: HTMLCanvasElement): string | Rect {
  try {
    if (penOf(canvas)) return canvas.toDataURL().replace(/^.*?,/, '');
  } catch {
    // It is captured instead.
  }
  return boxOf(canvas);
}

export async function restoreStates(states: ElementState[]): Promise<string[]> {
  const lost: string[] = [];
  const found = new Map(TAGS.map((tag) => [tag, findAll(tag)]));
  for (const state of states) {
    const { tag, id, place, description, properties, sources, drawing } = state;
    const all = found.get(tag) ?? [];
    if (sources) {
      for (const element of all) loadLazy(element, sources);
      continue;
    }
    const element =
      (id && all.find((other) => other.id === id)) || (all.length === place[1] ? all[place[0]] : undefined);
    if (!element) {
      if (all.length > 0 && !id) lost.push(description);
      continue;
    }
    Object.assign(element, properties);
    if (element instanceof HTMLCanvasElement && typeof drawing === 'string' && drawing !== '')
      penOf(element)?.drawImage(await bitmapOf(drawing), 0, 0, element.width, element.height);
  }
  return lost;
}

/** A post-processor for lazy loading moves an address into a data attribute, for a script to put back. */
function loadLazy(element: Element, sources: Record<string, string>): void {
  for (const [name, value] of Object.entries(sources)) {
    if (!value || element.getAttribute(name) === value) continue;
    if (
      ![`data-${name}`, `data-lazy-${name}`, 'data-lazy', 'data-original'].some(
        (moved) => element.getAttribute(moved) === value,
      )
    )
      continue;
    element.setAttribute(name, value);
  }
}
