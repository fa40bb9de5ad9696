import { decodeScreenshot } from '../../baselines/format.js';
import { markOf } from '../../baselines/change-mark.js';
import type { Renderer } from '../../capture/browsers/fingerprint.js';
import type { RouteLoad, Attempt } from '../../capture/attempt/capture-route.js';
import { judgeFindings, knownOf } from '../../compare/findings.js';
import { domChanges } from '../../compare/dom-changes.js';
import { sha256 } from '../../system/hash.js';
import { stamp } from '../evidence/standing.js';
import type { Expectation, ExpectedPicture } from '../expected/expectation.js';
import type { Check } from '../plan/checks.js';
import type { Run } from '../run/run.js';

/** A take of the base as the expected picture. */
export function expectedOf(check: Check, take: Attempt): ExpectedPicture & { bytes: Buffer } {
  const bytes = stamp(take, { key: check.key });
  return { ...decodeScreenshot(bytes), bytes, hash: sha256(bytes) };
}

/** The place of a picture that lasts for one run. It waits on disk, for the plugins. */
export function passingExpectation({ files }: Run, check: Check, stem: string, bytes?: Buffer): Expectation {
  const file = bytes && files.saveScratch(`${stem}-base.png`, bytes);
  const read = (): Buffer => files.read(file as string);
  const hash = bytes && sha256(bytes);
  return {
    name: `${process.platform}/${check.id}`,
    hash: () => Promise.resolve(hash),
    read: () => Promise.resolve(hash ? { ...decodeScreenshot(read()), hash } : undefined),
    bytes: read,
    doubt: () => Promise.resolve(undefined),
  };
}

/** One side of a change: how it was loaded, its first take, and the take that stands. */
export interface Pictured {
  load: RouteLoad;
  first?: Attempt;
  take: Attempt;
}

export function markOfChange(check: Check, before: Pictured, after: Pictured, renderer?: Renderer): string {
  const [was, is] = [before.take, after.take];
  const edit = [
    ...(was.dom && is.dom ? domChanges(was.dom, is.dom) : []),
    ...(was.redirectsTo === is.redirectsTo ? [] : [`${was.redirectsTo} → ${is.redirectsTo}`]),
    ...judgeFindings(is.inspection, knownOf(was.inspection))
      .flatMap(({ level, key }) => (level === 'error' ? `${key}` : []))
      .sort(),
    ...(is.errors ?? []).filter((error) => !was.errors?.includes(error)).sort(),
  ];
  // The makeup of a page that replaces a redirect differs from nothing.
  if (is.dom && !was.dom) edit.push(...domChanges({ nodes: [], general: [], isPartial: false }, is.dom));
  const responses = [before, after].map(
    ({ first, load: { content, html, globals } }) =>
      first?.dependencies && [
        [...new Set(first.dependencies.map(({ digest }) => digest))].sort(),
        content,
        html,
        globals,
      ],
  );
  const pixelsOf = ({ png }: Attempt): string => sha256(png);
  return markOf({
    edit: [check.id, ...edit],
    isEditWhole: edit.length > 0 && !was.dom?.isPartial && !is.dom?.isPartial,
    responses: responses.every(Boolean) ? [check.id, responses] : undefined,
    before: [renderer, pixelsOf(was)],
    after: pixelsOf(is),
  });
}
