import { closest } from 'fastest-levenshtein';
import * as z from 'zod';
import { builtText } from '../shared/built-text.js';
import { optionsOf } from '../shared/options.js';

export interface AccessibilityOptions {
  /** axe-core's tags, such as `wcag2aa` or `best-practice` (those of WCAG 2.2 up to AA). */
  tags?: string[];
  /** The ids of rules to leave out. */
  disable?: string[];
}

interface Rule {
  id: string;
  tags: string[];
}

export const DEFAULT_TAGS = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
/** Such as `wcag22a`. A level is no mistake even if axe-core has no rule for it. */
const WCAG_LEVEL = /^wcag2[12]?a{1,3}$/;
/** axe-core runs a rule with one of these tags only if that tag is asked for too. */
const OPT_IN_TAGS = ['experimental', 'deprecated'];

export const schema = optionsOf({
  tags: z.array(z.string()).min(1).optional(),
  disable: z.array(z.string()).optional(),
}).superRefine((options, context) => {
  for (const message of problemsOf(options as AccessibilityOptions))
    context.addIssue({ code: 'custom', message });
});

function problemsOf({ tags = DEFAULT_TAGS, disable = [] }: AccessibilityOptions): string[] {
  const rules = JSON.parse(builtText('axe-rules.json')) as Rule[];
  const ids = rules.map(({ id }) => id);
  const knownTags = rules.flatMap((rule) => rule.tags);
  // axe-core also takes a list of rules in place of the tags.
  const namesRules = tags.every((tag) => ids.includes(tag));
  const unknown = [
    ...tags
      .filter((tag) => !namesRules && !knownTags.includes(tag) && !WCAG_LEVEL.test(tag))
      .map((tag) => `axe-core has no tag "${tag}". Did you mean "${closest(tag.toLowerCase(), knownTags)}"?`),
    ...disable
      .filter((id) => !ids.includes(id))
      .map((id) => `axe-core has no rule "${id}" to disable. Did you mean "${closest(id, ids)}"?`),
  ];
  if (unknown.length > 0) return unknown;

  const isSelected = (rule: Rule): boolean =>
    namesRules
      ? tags.includes(rule.id)
      : rule.tags.some((tag) => tags.includes(tag)) &&
        !rule.tags.some((tag) => OPT_IN_TAGS.includes(tag) && !tags.includes(tag));
  return rules.some((rule) => isSelected(rule) && !disable.includes(rule.id))
    ? []
    : [
        '"tags" and "disable" leave no rule to run, so nothing would be checked. Add a tag, or disable fewer rules.',
      ];
}
