// The edits between two versions of a text, word by word.
import { isUtf8 } from 'node:buffer';
import { sha256 } from '../system/hash.js';
import { align } from './align.js';

/** A longer text, or one with more edits, is known only by its whole hash. */
export const MAX_TEXT_BYTES = 1_000_000;
const MAX_EDITS = 200;

const LINES = /[^\n]*\n|[^\n]+/g;
const WORDS = /\w+|\s+|[^]/g;

/** Puts `text` in place of the old version's characters from `start` up to `end`. */
interface TextEdit {
  start: number;
  end: number;
  text: string;
}

/** An edit's two hashes: one knows its places by the text above them, and one by the text below. */
export type EditHashes = [above: string, below: string];

/** Whether the edits of a file can be read word by word. */
export function isText(bytes: Buffer): boolean {
  return bytes.length <= MAX_TEXT_BYTES && isUtf8(bytes);
}

function editsBetween(before: string, after: string): TextEdit[] {
  return editsByPieces(before, after, LINES).flatMap((lines) =>
    editsByPieces(before.slice(lines.start, lines.end), lines.text, WORDS).map(({ start, end, text }) => ({
      start: lines.start + start,
      end: lines.start + end,
      text,
    })),
  );
}

function editsByPieces(before: string, after: string, piece: RegExp): TextEdit[] {
  const oldPieces = before.match(piece) ?? [];
  const newPieces = after.match(piece) ?? [];
  const edits: TextEdit[] = [];
  let start = 0;
  for (const { aStart, aEnd, bStart, bEnd, equal } of align(oldPieces, newPieces)) {
    const end = start + oldPieces.slice(aStart, aEnd).join('').length;
    if (!equal) edits.push({ start, end, text: newPieces.slice(bStart, bEnd).join('') });
    start = end;
  }
  return edits;
}

/**
 * Hashes what was edited and where, but not the rest of the text. So the same edit keeps one of its two hashes when
 * other parts of the file change, and loses both when it is made in another place. Gives nothing for too many edits.
 */
export function hashEdits(oldText: string, newText: string): EditHashes | undefined {
  const [before, after] = [oldText, newText].map((text) => text.replaceAll('\r\n', '\n')) as [string, string];
  const edits = editsBetween(before, after);
  if (edits.length > MAX_EDITS) return undefined;
  const hashWith = (side: 'above' | 'below'): string =>
    sha256(
      JSON.stringify(
        edits.map((edit) => [before.slice(edit.start, edit.end), edit.text, placeOf(before, edit, side)]),
      ),
    );
  return [hashWith('above'), hashWith('below')];
}

/** The edited text with just enough of what stands on one side of it to occur only once. */
function placeOf(text: string, { start, end }: TextEdit, side: 'above' | 'below'): [string, isAtEdge?: true] {
  for (let reach = 0; ; reach = Math.max(reach * 2, 4)) {
    const from = side === 'above' ? start - reach : start;
    const to = side === 'below' ? end + reach : end;
    const piece = text.slice(Math.max(from, 0), to);
    if (from < 0 || to > text.length) return [piece, true];
    if (piece && text.indexOf(piece, text.indexOf(piece) + 1) < 0) return [piece];
  }
}

/**
 * Makes the edits of both versions in `original`. Unlike git, it can merge two edits of one line. Gives nothing if
 * both edit the same word. Where both add something at one place, the text of `first` comes first.
 */
export function mergeEdits(original: string, first: string, second: string): string | undefined {
  const edits = [...editsBetween(original, first), ...editsBetween(original, second)].sort(
    (a, b) => a.start - b.start || a.end - b.end,
  );
  let merged = '';
  let previous: TextEdit = { start: 0, end: 0, text: '' };
  for (const edit of edits) {
    if (edit.start === previous.start && edit.end === previous.end && edit.text === previous.text) continue;
    if (edit.start < previous.end) return undefined;
    merged += original.slice(previous.end, edit.start) + edit.text;
    previous = edit;
  }
  return merged + original.slice(previous.end);
}
