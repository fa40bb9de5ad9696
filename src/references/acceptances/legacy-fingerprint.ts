// Reads the change fingerprints that Routeproof 1.1 wrote. They have a first word and four hashes:
//
//   whole | part   whether the DOM fingerprints account for the change
//   edit           how the DOM fingerprints of the two pages differ
//   responses      all that both pages loaded, without the addresses, or `x`
//   before, after  the base's screenshot with its renderer, and the site's screenshot
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { domChanges } from '../../compare/dom-changes.js';
import { judgeFindings, knownOf } from '../../compare/findings.js';
import { sha256 } from '../../system/hash.js';
import type { PageChange, SideOfChange } from './page-change.js';

const UNKNOWN = 'x';
const EMPTY_DOM = { nodes: [], general: [], isPartial: false };

export function isLegacy(fingerprint: string): boolean {
  return /^(whole|part)-/.test(fingerprint);
}

/** `likely`: the fingerprint agrees, though not by the pixels, and so may have missed a further change. */
export function compareLegacy(accepted: string, change: PageChange): 'same' | 'likely' | 'other' {
  const [extent, edit, responses, before, after] = accepted.split('-');
  const now = partsOf(change);
  const isBaseAsThen = before === now.before;
  if (isBaseAsThen && after === now.after && edit === now.edit) return 'same';
  const loadsTheSame = now.responses !== UNKNOWN && responses === now.responses;
  if (isBaseAsThen) return after === now.after && loadsTheSame ? 'same' : 'other';
  // `before` has the browser's version in it, so after an upgrade only `after` can show that the pixels are the same.
  const isEditKnown = (extent === 'whole' && now.isWhole) || after === now.after;
  const hasSameEdit = edit === now.edit && isEditKnown;
  return loadsTheSame || hasSameEdit ? 'likely' : 'other';
}

function partsOf({
  check: { id },
  before,
  after,
  renderer,
}: PageChange): Record<'edit' | 'responses' | 'before' | 'after', string> & { isWhole: boolean } {
  const edit = editBetween(before.attempt, after.attempt);
  const responses = [before, after].map(responsesOf);
  const hash = (value: unknown): string => sha256(JSON.stringify(value)).slice(0, 16);
  return {
    isWhole: edit.length > 0 && !before.attempt.dom?.isPartial && !after.attempt.dom?.isPartial,
    edit: hash([id, ...edit]),
    responses: responses.every(Boolean) ? hash([id, responses]) : UNKNOWN,
    before: hash([renderer, sha256(before.attempt.png)]),
    after: hash(sha256(after.attempt.png)),
  };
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
