import type { Inspection, KnownFindings, PageFinding } from '../model/inspection.js';
import { redact, redactCutText } from '../messages/secrets.js';
import type { Finding } from '../model/results.js';

export function knownOf(inspection: Inspection | undefined): KnownFindings | undefined {
  const entryOf = ({ key, element }: PageFinding): [string, string?] =>
    element ? [redact(key), redact(element)] : [redact(key)];
  return (
    inspection &&
    Object.fromEntries(Object.entries(inspection).map(([plugin, found]) => [plugin, found.map(entryOf)]))
  );
}

/** A finding is an error if it is new, and only listed if it was there before. */
export function judgeFindings(inspection: Inspection = {}, known: KnownFindings = {}, scale = 1): Finding[] {
  return Object.entries(inspection).flatMap(([plugin, found]) => {
    const stored = known[plugin];
    const old = oldAmong(found, stored ?? []);
    return found.map((finding): Finding => {
      const { key, message, element, box, firstLevel = 'info' } = finding;
      return {
        plugin,
        level: !stored ? firstLevel : old.has(finding) ? 'info' : 'error',
        message: element ? `${element}: ${message}` : message,
        key,
        element,
        region: box && {
          x: Math.round(box.x * scale),
          y: Math.round(box.y * scale),
          width: Math.round(box.width * scale),
          height: Math.round(box.height * scale),
        },
      };
    });
  });
}

/** Each stored entry stands for one finding. */
function oldAmong(found: PageFinding[], stored: KnownFindings[string]): Set<PageFinding> {
  const elementsByKey = new Map<string, (string | undefined)[]>();
  for (const [storedKey, element] of stored) {
    // An older baseline may hold the beginning of a secret.
    const key = redactCutText(storedKey);
    if (!elementsByKey.has(key)) elementsByKey.set(key, []);
    elementsByKey.get(key)?.push(element);
  }
  const old = new Set<PageFinding>();
  // First with the element, so that of several alike the new one is named. Then without, since a class may be renamed.
  for (const isExact of [true, false]) {
    for (const finding of found.filter((one) => !old.has(one))) {
      const elements = elementsByKey.get(redactCutText(finding.key)) ?? [];
      const index = isExact ? elements.lastIndexOf(finding.element) : elements.length - 1;
      if (index < 0) continue;
      elements.splice(index, 1);
      old.add(finding);
    }
  }
  return old;
}

/** Whether a baseline holds other findings than these, or none of some plugin. */
export function findingsDiffer(inspection: Inspection | undefined, known: KnownFindings = {}): boolean {
  const keysOf = (entries?: [string, string?][]): string | undefined =>
    entries
      ?.map(([key]) => key)
      .sort()
      .join('\n');
  return Object.entries(knownOf(inspection) ?? {}).some(
    ([plugin, entries]) => keysOf(entries) !== keysOf(known[plugin]),
  );
}
