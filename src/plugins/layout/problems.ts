// Each runs in the page, from its own text, so it uses nothing but its argument.
import type { PageFinding } from '../../index.js';
import type { Edges, PageTools } from './page-tools.js';

export function sidewaysScroll({
  elements,
  words,
  styleOf,
  lineOf,
  clippersOf,
  finding,
}: PageTools): PageFinding[] {
  const { documentElement: root, body } = document;
  const [width, excess] = [
    root.clientWidth,
    (document.scrollingElement ?? root).scrollWidth - root.clientWidth,
  ];
  if (excess <= 1 || [root, body].some((box) => box && /hidden|clip/.test(styleOf(box).overflowX))) return [];
  const isLeftward = styleOf(root).direction === 'rtl';
  const beyond = ({ left, right }: Edges): number => (isLeftward ? -left - scrollX : right + scrollX - width);
  const isFree = (element: Element, own: boolean): boolean =>
    !lineOf(element).some((one) => styleOf(one).position === 'fixed') &&
    clippersOf(element).every(
      (clipper) => (!own && clipper.element === element) || clipper.edges.right > 1e8,
    );
  const reaches = new Map([
    ...words.map(
      ({ element, lines }) =>
        [element, isFree(element, true) ? Math.max(0, ...lines.map(beyond)) : 0] as const,
    ),
    ...elements
      .map((element) => [element, beyond(element.getBoundingClientRect())] as const)
      .filter(([element, by]) => by > 1 && isFree(element, false)),
  ]);
  // Of those that reach the furthest, the outermost is the one that is too wide.
  const furthest = Math.max(...reaches.values());
  const culprits = [...reaches].filter(([, by]) => by > 1 && by >= furthest - 1).map(([element]) => element);
  const culprit =
    culprits.find(
      (element) =>
        !lineOf(element)
          .slice(1)
          .some((above) => culprits.includes(above)),
    ) ?? body;
  return [finding('sideways', culprit, `it makes the page scroll sideways by ${excess} px`)];
}

export function cutText({
  words,
  styleOf,
  lineOf,
  clippersOf,
  within,
  areaOf,
  nameOf,
  finding,
}: PageTools): PageFinding[] {
  const found = new Map<Element, PageFinding>();
  for (const { element, lines } of words) {
    const clippers = clippersOf(element);
    const end = clippers.findIndex(({ scrolls }) => scrolls);
    const fixed = end < 0 ? clippers : clippers.slice(0, end);
    const shownOf = (some: typeof clippers): Edges[] =>
      lines.map((line) => some.reduce((part, { edges }) => within(part, edges), line));
    const cutter = fixed.find((clipper) =>
      shownOf([clipper]).some((part, index) => {
        const line = lines[index] as Edges;
        return (
          line.right - line.left - (part.right - part.left) > 3 ||
          part.bottom - part.top < (line.bottom - line.top) * 0.8
        );
      }),
    );
    // What is wholly hidden is meant to be, as in a closed panel or for a screen reader.
    if (!cutter || shownOf(fixed).reduce((sum, part) => sum + areaOf(part), 0) < 12) continue;
    const between = lineOf(element)
      .slice(0, lineOf(element).indexOf(cutter.element) + 1)
      .map(styleOf);
    const isMeant = between.some(
      (style) =>
        style.textOverflow === 'ellipsis' ||
        /\d/.test(style.webkitLineClamp) ||
        style.maskImage !== 'none' ||
        style.animationName !== 'none' ||
        style.transform !== 'none',
    );
    if (isMeant || found.has(cutter.element)) continue;
    found.set(
      cutter.element,
      finding(
        'cut-text',
        element,
        `its text is cut off${cutter.element === element ? '' : ` by ${nameOf(cutter.element).replace(/ ".*/, '')}`}`,
      ),
    );
  }
  return [...found.values()];
}

export function overlappingText({
  words,
  styleOf,
  lineOf,
  clippersOf,
  within,
  areaOf,
  nameOf,
  finding,
}: PageTools): PageFinding[] {
  const lines = words
    .flatMap((run) => {
      const clippers = clippersOf(run.element);
      return run.lines.map((line) => ({
        run,
        edges: clippers.reduce((part, { edges }) => within(part, edges), line),
      }));
    })
    .filter(({ edges }) => areaOf(edges) > 12)
    .sort((a, b) => a.edges.top - b.edges.top);
  /** It is on a layer of its own, which hides what is below it, or moves past it. */
  const isApart = (element: Element, other: Element): boolean =>
    lineOf(element)
      .filter((one) => !lineOf(other).includes(one))
      .map(styleOf)
      .some(
        ({ position, backgroundColor, backgroundImage, backfaceVisibility }, index, all) =>
          /fixed|sticky/.test(position) ||
          backfaceVisibility === 'hidden' ||
          ((/^rgb\(/.test(backgroundColor) || backgroundImage !== 'none') &&
            all.slice(index).some((above) => above.position === 'absolute')),
      );
  const found = new Map<Element, PageFinding>();
  for (const [index, a] of lines.entries()) {
    for (let next = index + 1, b = lines[next]; b && b.edges.top < a.edges.bottom; b = lines[++next]) {
      const common = within(a.edges, b.edges);
      const lowest = Math.min(a.edges.bottom - a.edges.top, b.edges.bottom - b.edges.top);
      if (
        a.run.text === b.run.text ||
        common.right - common.left < 4 ||
        common.bottom - common.top < lowest * 0.3
      )
        continue;
      const [under, over] =
        words.indexOf(a.run) < words.indexOf(b.run)
          ? [a.run.element, b.run.element]
          : [b.run.element, a.run.element];
      const isTurned = [under, over].some((one) =>
        lineOf(one).some((above) => !/^(none|matrix\([^,]+, 0, 0,)/.test(styleOf(above).transform)),
      );
      if (found.has(over) || isTurned || isApart(under, over) || isApart(over, under)) continue;
      found.set(over, finding('overlap', over, `its text overlaps that of ${nameOf(under)}`, common));
    }
  }
  return [...found.values()];
}

export function brokenImages({ elements, blocksOthers, finding }: PageTools): PageFinding[] {
  return elements.flatMap((image) => {
    if (!(image instanceof HTMLImageElement) || !image.complete || image.naturalWidth > 0) return [];
    const address = image.currentSrc || image.src;
    if (!URL.canParse(address) || (!image.getAttribute('src')?.trim() && !image.srcset)) return [];
    const { hostname, pathname } = new URL(address);
    // An image that was only blocked for the test is not broken.
    if (blocksOthers && hostname && hostname !== location.hostname) return [];
    const file = pathname.slice(0, 100);
    return {
      ...finding('broken-image', image, `the image ${file} did not load`),
      key: `broken-image ${file.replace(/.*\//, '')}`,
    };
  });
}

export function unreachableControls({
  elements,
  styleOf,
  lineOf,
  clippersOf,
  within,
  areaOf,
  nameOf,
  finding,
}: PageTools): PageFinding[] {
  if (document.querySelector(':modal')) return [];
  const root = document.documentElement;
  const [left, top] = [scrollX, scrollY];
  const isWalled = [root, document.body].some((box) => /hidden|clip/.test(styleOf(box).overflowX));
  const controls = elements.filter(
    (element) =>
      element.matches('a[href], button, input:not([type=hidden]), select, textarea, summary') &&
      !element.matches(':disabled, [aria-disabled=true], [tabindex="-1"], [inert] *, [aria-hidden=true] *') &&
      styleOf(element).pointerEvents !== 'none',
  );
  const problemOf = (control: Element): string | undefined => {
    const clippers = clippersOf(control).filter(({ element }) => element !== control);
    const line = lineOf(control);
    const box = control.getBoundingClientRect();
    if (
      box.width < 4 ||
      box.height < 4 ||
      (clippers.some(({ scrolls }) => scrolls) && box.right > root.clientWidth)
    )
      return undefined;
    if (
      areaOf(
        clippers.reduce<Edges>((part, { edges, scrolls }) => (scrolls ? part : within(part, edges)), box),
      ) <
      areaOf(box) / 2
    )
      return undefined;
    if (box.left + scrollX >= root.clientWidth && isWalled) {
      // A drawer waits beside the screen on purpose.
      const isParked = line.some(
        (one) => /fixed|absolute/.test(styleOf(one).position) || styleOf(one).transform !== 'none',
      );
      return isParked ? undefined : 'it lies beyond the edge of the page, which does not scroll there';
    }
    const covers = (): (Element | null | undefined)[] =>
      [...control.getClientRects()].flatMap(({ x, y, width, height }) =>
        [0.5, 0.15, 0.85].map((share) => {
          const hit = (control.getRootNode() as Document).elementFromPoint(
            x + width * share,
            y + height * share,
          );
          const isOwn =
            hit &&
            (control.contains(hit) ||
              hit.contains(control) ||
              hit.closest('label')?.control === control ||
              hit.closest('a[href]')?.getAttribute('href') === (control.getAttribute('href') ?? 0));
          return isOwn ? undefined : hit;
        }),
      );
    if (covers().includes(undefined)) return undefined;
    control.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' });
    const hits = covers();
    const cover = hits.find(Boolean);
    if (hits.includes(undefined) || !cover) return undefined;
    // A dialog or an open menu covers the page on purpose, until it is closed.
    const isOnPurpose = lineOf(cover).some(
      (one) =>
        !line.includes(one) &&
        (one.matches(
          'dialog, [role*=dialog], [role=menu], [role=listbox], [popover], [aria-expanded=true] ~ *, details[open] > *',
        ) ||
          (styleOf(one).position === 'fixed' &&
            document
              .querySelector('[role*=dialog], [aria-modal=true], [aria-expanded=true]')
              ?.checkVisibility())),
    );
    return isOnPurpose ? undefined : `it cannot be clicked, since ${nameOf(cover)} lies over it`;
  };
  const boxes = controls.map((control) => finding('unreachable', control, ''));
  const found = controls.flatMap((control, index) => {
    const message = problemOf(control);
    return message ? { ...(boxes[index] as PageFinding), message } : [];
  });
  scrollTo({ left, top, behavior: 'instant' });
  return found;
}
