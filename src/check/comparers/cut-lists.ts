// Release 1.1.0 stored only the start of a long list of findings or errors. For such a baseline, what lies past the
// cut may be old, so it does not count as new. The run says so, and `-u` stores the whole list.
import type { PageMetadata } from '../../baselines/format.js';
import type { RunWarning } from '../../messages/run-warning.js';
import type { Inspection } from '../../model/inspection.js';

export const CUT_LISTS: RunWarning = {
  topic: 'cut lists',
  message:
    'Some baselines hold only the start of a long list of findings or errors, so a new one further down is not noticed. Run the tests once with "-u" on a site that passes, to record all.',
};

/** A list was cut after `limit` entries of each kind. */
interface Cut {
  limit: number;
  kindOf(entry: string): string | undefined;
}

const CUTS_OF_PLUGINS = new Map<string, Cut>([
  ['accessibility', { limit: 500, kindOf: () => 'any' }],
  ['third-party', { limit: 500, kindOf: () => 'any' }],
  ['layout', { limit: 50, kindOf: (key) => key.split(' ')[0] }],
]);

const CUT_OF_ERRORS: Cut = {
  limit: 50,
  kindOf(error) {
    if (error.startsWith('Uncaught')) return 'uncaught';
    return /^Lost (image|font)/.test(error) ? 'media' : 'code';
  },
};

/** By plugin, the findings that the baseline had no room for. A plugin with none is left out. */
export function findingsPastCut(inspection: Inspection = {}, metadata: PageMetadata = {}): Inspection {
  const past: Inspection = {};
  if (metadata.hasWholeLists) return past;
  for (const [plugin, cut] of CUTS_OF_PLUGINS) {
    const isPast = pastCutTest(metadata.findings?.[plugin]?.map(([key]) => key) ?? [], cut);
    const found = (inspection[plugin] ?? []).filter(({ key }) => isPast(key));
    if (found.length > 0) past[plugin] = found;
  }
  return past;
}

/** The errors that the baseline had no room for. `errors` must be in the order in which they happened. */
export function errorsPastCut(errors: string[] = [], metadata: PageMetadata = {}): string[] {
  return metadata.hasWholeLists ? [] : errors.filter(pastCutTest(metadata.errors ?? [], CUT_OF_ERRORS));
}

/** Gives a test that is to be called once for each of today's entries, in their order. */
function pastCutTest(stored: string[], { limit, kindOf }: Cut): (entry: string) => boolean {
  const storedKinds = stored.map(kindOf);
  const wasCut = (kind?: string): boolean => storedKinds.filter((other) => other === kind).length >= limit;
  const counts = new Map<string | undefined, number>();
  return (entry) => {
    const kind = kindOf(entry);
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    return count > limit && wasCut(kind);
  };
}
