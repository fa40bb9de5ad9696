import type { FigmaApi, FigmaNode, Frame } from './api.js';
import { inParts, TooMuchError } from './split.js';

/** Pages, what lies on them, and what lies in that. The whole tree is often too large for Figma to send. */
const FIRST_DEPTH = 3;
/** How much deeper each further request looks. */
const STEP = 2;

/** The frames that lie on a page, or in sections there at any depth. Most files need one request. */
export async function findFrames(api: FigmaApi): Promise<Frame[]> {
  const frames = new Map<string, Frame>();
  /** Notes the frames, and gives the pages and sections whose content is cut off. */
  const read = ({ id, name, type, children }: FigmaNode, levelsLeft: number): string[] => {
    if (/^(FRAME|COMPONENT|INSTANCE)$/.test(type)) {
      frames.set(id, { id, name });
      return [];
    }
    if (children?.length) return children.flatMap((child) => read(child, levelsLeft - 1));
    return levelsLeft === 0 && /^(CANVAS|SECTION)$/.test(type) ? [id] : [];
  };

  let depth = FIRST_DEPTH;
  const document = await api.document(depth).catch((error: unknown) => {
    if (!(error instanceof TooMuchError)) throw error;
    return api.document((depth = 1));
  });
  let cutOff = document ? read(document, depth) : [];
  while (cutOff.length > 0) {
    depth += STEP;
    const deeper = new Set<string>();
    for await (const part of inParts(cutOff, (ids) => api.document(depth, ids))) {
      if ('error' in part) throw part.error;
      for (const id of part.reply ? read(part.reply, depth) : []) deeper.add(id);
    }
    cutOff = [...deeper];
  }
  return [...frames.values()];
}
