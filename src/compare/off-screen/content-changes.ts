import type { Content } from '../../model/off-screen.js';
import { align } from '../align.js';

/** Text or an image that is not what it was. */
export interface ContentChange {
  /** The side that tells where it is, and why the screenshot leaves it out. */
  content: Content;
  from: string;
  to: string;
}

/** Text that is only split into other elements, or spaced otherwise, is the same text. */
const lettersOf = (contents: Content[]): string =>
  contents
    .map(({ text }) => text)
    .join('')
    .replaceAll(' ', '');

/** What differs between the text and images of two pages. Images count only where a screenshot leaves them out. */
export function contentChanges(before: Content[], after: Content[]): ContentChange[] {
  const isText = ({ image }: Content): boolean => image === undefined;
  const isUnseenImage = (content: Content): boolean => !isText(content) && content.shown === 0;
  const [imagesBefore, imagesAfter] = [before.filter(isUnseenImage), after.filter(isUnseenImage)];
  // A file that was only renamed is the same image.
  const knowsBytes = [...imagesBefore, ...imagesAfter].every(({ image }) => image);
  return [
    ...changesIn(before.filter(isText), after.filter(isText), ({ text }) => text).filter(
      ({ from, to }) => from.replaceAll(' ', '') !== to.replaceAll(' ', ''),
    ),
    ...changesIn(imagesBefore, imagesAfter, ({ text, image }) => (knowsBytes ? (image ?? '') : text)),
  ];
}

function changesIn(
  before: Content[],
  after: Content[],
  keyOf: (content: Content) => string,
): ContentChange[] {
  const spans = align(before.map(keyOf), after.map(keyOf))
    .filter(({ equal }) => !equal)
    .map(({ aStart, aEnd, bStart, bEnd }) => ({
      gone: before.slice(aStart, aEnd),
      come: after.slice(bStart, bEnd),
    }));
  // What is only elsewhere in the markup has not changed.
  const stayed = (others: Content[]): ((content: Content) => boolean) => {
    const left = new Map<string, number>();
    const idOf = (content: Content): string => `${content.reason} ${keyOf(content)}`;
    for (const other of others) left.set(idOf(other), (left.get(idOf(other)) ?? 0) + 1);
    return (content) =>
      (left.set(idOf(content), (left.get(idOf(content)) ?? 0) - 1).get(idOf(content)) ?? 0) >= 0;
  };
  const [cameBack, wasThere] = [
    stayed(spans.flatMap(({ come }) => come)),
    stayed(spans.flatMap(({ gone }) => gone)),
  ];
  return spans.flatMap((span) => {
    if (lettersOf(span.gone) === lettersOf(span.come) && span.gone[0]?.image === undefined) return [];
    const [gone, come] = [
      span.gone.filter((content) => !cameBack(content)),
      span.come.filter((content) => !wasThere(content)),
    ];
    const pairs =
      gone.length === come.length
        ? gone.map((one, index) => [[one], come.slice(index, index + 1)])
        : [[gone, come]];
    return pairs.flatMap(([from = [], to = []]) => {
      const both = [...to, ...from];
      const content =
        both.find(({ isReachable }) => isReachable) ?? both.find(({ reason }) => reason) ?? both[0];
      const textOf = (contents: Content[]): string => contents.map(({ text }) => text).join(' ');
      return content ? { content, from: textOf(from), to: textOf(to) } : [];
    });
  });
}
