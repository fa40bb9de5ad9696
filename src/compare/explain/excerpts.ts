import { redact } from '../../messages/secrets.js';
import { shorten } from '../../messages/wording.js';

/** The two texts from a little before the place where they part. */
export function excerpts(before: string, after: string): { from: string; to: string } {
  const [from, to] = [redact(before), redact(after)];
  let same = 0;
  while (same < from.length && from[same] === to[same]) same++;
  const start =
    Math.max(from.length, to.length) > 60 ? Math.max(from.lastIndexOf(' ', same - 20) + 1, same - 40, 0) : 0;
  const cut = (text: string): string => (start > 0 ? '…' : '') + shorten(text.slice(start), 60);
  return { from: cut(from), to: cut(to) };
}
