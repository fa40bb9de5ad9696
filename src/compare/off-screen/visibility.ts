import { shorten } from '../../messages/wording.js';
import type { Content, Visibility, OffScreenContent, Unseen } from '../../model/off-screen.js';

/** What results list for one screenshot. The share counts all of it. */
const MAX_UNSEEN = 500;
const MAX_TEXT = 300;

/** What a screenshot leaves out, with the runs of one element joined. */
export function visibilityOf(contents: Content[]): Visibility {
  const unseen: Unseen[] = [];
  const text = { shown: 0, total: 0 };
  let previous: Content | undefined;
  for (const content of contents) {
    const { selector, reason, image, shown = 1 } = content;
    const length = image === undefined ? content.text.length : 0;
    text.total += length;
    text.shown += Math.round(length * shown);
    const last =
      previous?.selector === selector && previous.reason === reason && previous.box?.y === content.box?.y
        ? unseen.at(-1)
        : undefined;
    previous = content;
    // Most images that are cut at an edge are meant to be.
    if (!reason || (image !== undefined && shown > 0)) continue;
    if (last && image === undefined) last.text = shorten(`${last.text} ${content.text}`, MAX_TEXT);
    else unseen.push({ selector, text: shorten(content.text, MAX_TEXT), reason });
  }
  return { unseen: unseen.slice(0, MAX_UNSEEN), text };
}

/** Whether a page has anything that its pixels alone cannot vouch for. */
export function needsOffScreen({ containers, bars, scrolling, contents = [] }: OffScreenContent): boolean {
  return containers.length + bars.length > 0 || scrolling !== 'none' || contents.some(({ reason }) => reason);
}
