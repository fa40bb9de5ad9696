// Two versions of a script are read side by side, past the functions that never ran. If all the rest is the same
// text, the new version does what the old one did, and so never runs these functions either. A minifier's new names
// are a change: a page can show them through `name`, and in the message of any error that it catches.
import type { Mark, Script, Span, Step } from './parse-script.js';

export interface CodeRules {
  /** Where the functions of the old version end that never ran. */
  idle: Set<number>;
  /** Whether the page cannot tell two different values of a marked string apart. */
  sameString(kind: Exclude<Mark['kind'], 'function'>, before: string, after: string): boolean;
}

export function isSameCode(before: Script, after: Script, rules: CodeRules): boolean {
  /** The dormant declarations whose names are spelled in code that may have run. */
  const woken = new Set<string>();

  const sameText = (oldStart: number, oldEnd: number, newStart: number, newEnd: number): boolean => {
    const text = before.text.slice(oldStart, oldEnd);
    if (text !== after.text.slice(newStart, newEnd)) return false;
    for (const word of text.match(/[\w$]+/g) ?? [])
      if (before.dormant.has(word) || after.dormant.has(word)) woken.add(word);
    return true;
  };

  const sameMark = (old: Mark, now: Mark): boolean =>
    old.kind === now.kind &&
    (old.value === now.value ||
      (old.kind !== 'function' && rules.sameString(old.kind, old.value, now.value)));

  const sameSpan = (old: Span, now: Span): boolean => {
    let [oldAt, newAt] = [old.start, now.start];
    let index = firstMarkFrom(before, oldAt);
    for (let mark = before.marks[index]; mark && mark.start < old.end; mark = before.marks[index]) {
      if (mark.kind === 'function' && !rules.idle.has(mark.end)) {
        index++;
        continue;
      }
      const start = newAt + mark.start - oldAt;
      const partner = after.marks[firstMarkFrom(after, start)];
      if (partner?.start !== start || !sameText(oldAt, mark.start, newAt, start) || !sameMark(mark, partner))
        return false;
      [oldAt, newAt] = [mark.end, partner.end];
      index = firstMarkFrom(before, oldAt);
    }
    return newAt <= now.end && sameText(oldAt, old.end, newAt, now.end);
  };

  const sameSteps = (old: Step[] = [], now: Step[] = []): boolean =>
    old.length === now.length &&
    old.every((step, index) => step.label === now[index]?.label && sameSpan(step, now[index]));

  if (!sameSteps(before.steps, after.steps)) return false;
  // The set grows as one declaration names another.
  for (const name of woken) if (!sameSteps(before.dormant.get(name), after.dormant.get(name))) return false;
  return true;
}

/** The index of the first mark that starts at `position` or later. */
function firstMarkFrom({ marks }: Script, position: number): number {
  let [low, high] = [0, marks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((marks[middle] as Mark).start < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
