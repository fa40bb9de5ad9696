// A change fingerprint tells one change of a page from any other, in one line of text. docs/against.md describes it.
import type { Attempt, RouteLoad } from '../../capture/attempt/capture-route.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import { domChanges } from '../../compare/dom-changes.js';
import { judgeFindings, knownOf } from '../../compare/findings.js';
import { sha256 } from '../../system/hash.js';

/** The fingerprint of a route that the base has, and the site no longer. */
export const REMOVED = 'removed';

/** The fingerprint of a state that a route has on the base, and on the site no longer. */
export const LOST = 'lost';

const UNKNOWN = 'x';
const EMPTY_DOM = { nodes: [], general: [], isPartial: false };

/** One side of a change: how it was loaded, its first attempt, and the attempt that stands. */
export interface SideOfChange {
  load: RouteLoad;
  first?: Attempt;
  attempt: Attempt;
}

export function fingerprintOfChange(
  id: string,
  before: SideOfChange,
  after: SideOfChange,
  renderer?: Renderer,
): string {
  const edit = editBetween(before.attempt, after.attempt);
  const isEditWhole = edit.length > 0 && !before.attempt.dom?.isPartial && !after.attempt.dom?.isPartial;
  const responses = [before, after].map(responsesOf);
  const parts = [
    [id, ...edit],
    responses.every(Boolean) ? [id, responses] : undefined,
    [renderer, sha256(before.attempt.png)],
    sha256(after.attempt.png),
  ];
  const hash = (value: unknown): string => (value ? sha256(JSON.stringify(value)).slice(0, 16) : UNKNOWN);
  return [isEditWhole ? 'whole' : 'part', ...parts.map(hash)].join('-');
}

/** How two pages differ in what they are made of, whatever fonts draw them. */
function editBetween(before: Attempt, after: Attempt): string[] {
  const newFindings = judgeFindings(after.inspection, knownOf(before.inspection)).filter(
    ({ level }) => level === 'error',
  );
  return [
    ...(before.dom && after.dom ? domChanges(before.dom, after.dom) : []),
    ...(before.redirectsTo === after.redirectsTo ? [] : [`${before.redirectsTo} → ${after.redirectsTo}`]),
    ...newFindings.map(({ key }) => `${key}`).sort(),
    ...(after.errors ?? []).filter((error) => !before.errors?.includes(error)).sort(),
    // All of a page that replaces a redirect is new.
    ...(after.dom && !before.dom ? domChanges(EMPTY_DOM, after.dom) : []),
  ];
}

/** All that a page loaded. Nothing if it loaded something that cannot be asked for again. */
function responsesOf({ first, load: { content, html, globals } }: SideOfChange): unknown[] | undefined {
  if (!first?.dependencies) return undefined;
  return [[...new Set(first.dependencies.map(({ digest }) => digest))].sort(), content, html, globals];
}

/** Whether the change that a run has found is one that was accepted. */
export function isSameChange(accepted: string, found: string): boolean {
  if (accepted === found) return true;
  const [then, now] = [accepted, found].map((fingerprint) => {
    const [extent, edit, responses = UNKNOWN, before, after] = fingerprint.split('-');
    return { isWhole: extent === 'whole', edit, responses, before, after };
  });
  if (!then || !now) return false;
  if (now.responses !== UNKNOWN && then.responses === now.responses) return true;
  if (now.edit === undefined || then.edit !== now.edit) return false;
  // Where the base is drawn as it was then, the pixels have the last word.
  return then.before === now.before ? then.after === now.after : then.isWhole && now.isWhole;
}
