import type { PageMetadata } from '../../baselines/format.js';
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { findingsDiffer, judgeFindings, knownOf } from '../../compare/findings.js';
import { oneLine } from '../../messages/wording.js';
import type { Change, Finding } from '../../model/results.js';
import { sha256 } from '../../system/hash.js';
import type { Comparer } from './comparer.js';
import { CUT_LISTS, findingsPastCut } from './cut-lists.js';

/** What the plugins' `inspectPage` finds on the page, and did not find on the reference's. */
export const findings: Comparer = {
  store: ({ inspection }) => ({ findings: knownOf(inspection) }),
  compare({ metadata }, attempt) {
    const added = judgedFindings(attempt, metadata).filter(({ level }) => level === 'error');
    return { fails: added.length > 0, changes: added.map(asChange) };
  },
  isOutdated: ({ metadata }, { inspection }) => findingsDiffer(inspection, metadata?.findings),
  gap({ metadata }, { inspection = {} }) {
    if (Object.keys(findingsPastCut(inspection, metadata)).length > 0) return CUT_LISTS;
    if (Object.keys(inspection).every((plugin) => metadata?.findings?.[plugin])) return undefined;
    return {
      topic: 'findings',
      message:
        'Some baselines are older than a plugin that inspects pages, so none of its findings counts as new for them. Run the tests once with "-u" on a site that passes, to record those.',
    };
  },
};

/** An attempt's findings, each with the level that it has against a reference with this `metadata`. */
export function judgedFindings(
  { inspection, scale }: Attempt,
  metadata: PageMetadata | undefined,
): Finding[] {
  const known = { ...metadata?.findings };
  for (const [plugin, entries] of Object.entries(knownOf(findingsPastCut(inspection, metadata)) ?? {}))
    known[plugin] = [...(known[plugin] ?? []), ...entries];
  return judgeFindings(inspection, known, scale);
}

function asChange({ plugin, key, message, element, region }: Finding): Change {
  return {
    kind: 'finding',
    description: oneLine(`${plugin}: ${message}`),
    element,
    region: region ?? { x: 0, y: 0, width: 0, height: 0 },
    cause: sha256(plugin + key).slice(0, 12),
  };
}
