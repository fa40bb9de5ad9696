// The part of the witness that runs in the page.

/**
 * Lists the page's subjects: runs of text that carry a mark, and images by address. Each has a few spots (characters,
 * or points of an image), and `look` notes the first view, a set of scroll positions, in which a spot is uncovered.
 */
export function openEyes() {
  const styleOf = (element) => element.ownerDocument.defaultView.getComputedStyle(element);
  const frameOf = (node) => node.ownerDocument.defaultView.frameElement;
  const lineOf = (element) =>
    element ? [element, ...lineOf(element.parentElement ?? frameOf(element))] : [];
  const opacityOf = (element) =>
    lineOf(element).reduce((product, each) => product * styleOf(each).opacity, 1);
  const isPinned = (element) => lineOf(element).some((each) => /fixed|sticky/.test(styleOf(each).position));
  const isShown = (element) =>
    element.checkVisibility({ visibilityProperty: true }) && opacityOf(element) > 0.2;
  const documentsIn = (root) => [
    root,
    ...[...root.querySelectorAll('iframe')].flatMap(({ contentDocument: inner }) =>
      inner?.body ? documentsIn(inner) : [],
    ),
  ];
  const documents = documentsIn(document);
  const elements = documents.flatMap((each) => [...each.querySelectorAll('*')]);
  // Hit tests would otherwise look through whatever ignores the mouse.
  for (const { head } of documents)
    head.insertAdjacentHTML('beforeend', '<style>*{pointer-events:auto!important}</style>');

  const subjects = [];
  for (const element of elements) {
    for (const node of element.childNodes) {
      const start =
        node.nodeName === '#text' &&
        node.nextSibling?.nodeName === '#comment' &&
        /^@(\d+)$/.exec(node.nextSibling.data)?.[1];
      const letters = start ? [...node.data.matchAll(/[a-z\d]/gi)] : [];
      if (letters.length === 0) continue;
      const nths = new Set([0, 1, 2, 3, 4].map((step) => Math.round(((letters.length - 1) * step) / 4)));
      subjects.push({
        start: Number(start),
        text: node.data,
        tag: element.localName,
        isAlone: element.childNodes.length === 2,
        spots: [...nths].map((nth) => ({ element, node, nth, index: letters[nth].index })),
      });
    }
    const address =
      element.localName === 'img'
        ? element.currentSrc
        : /url\("(.*?)"\)/.exec(element.style?.backgroundImage)?.[1];
    const url = address && new URL(address, element.baseURI);
    if (!url || url.origin !== location.origin || element.naturalWidth === 0) continue;
    if (!subjects.some(({ image }) => image === url.pathname))
      subjects.push({ image: url.pathname, spots: [] });
    subjects
      .find(({ image }) => image === url.pathname)
      .spots.push(...[0.5, 0.15, 0.85].map((share) => ({ element, share })));
  }
  const spots = subjects.flatMap((subject) => subject.spots);

  /** In the viewport of the spot's own frame. */
  function ownBoxOf({ element, node, index, share }) {
    if (!node) {
      const { x, y, width, height } = element.getBoundingClientRect();
      const side = Math.min(24, width / 4, height / 4);
      return new DOMRect(x + width * share - side / 2, y + height * share - side / 2, side, side);
    }
    if (!node.isConnected || index >= node.length) return new DOMRect();
    const range = node.ownerDocument.createRange();
    range.setStart(node, index);
    range.setEnd(node, index + 1);
    return range.getBoundingClientRect();
  }

  function outOf(frame, { x, y, width, height }) {
    const outer = frame.getBoundingClientRect();
    return new DOMRect(outer.x + frame.clientLeft + x, outer.y + frame.clientTop + y, width, height);
  }

  function paints(element) {
    const { backgroundColor, backgroundImage } = styleOf(element);
    const isImage = backgroundImage !== 'none' || /^(img|canvas|video|iframe)$/.test(element.localName);
    return (isImage ? 1 : (backgroundColor.match(/[\d.]+/g)[3] ?? 1)) * opacityOf(element) > 0.7;
  }

  /** Gives `{box}` in the page's viewport, `{cover}`, or neither if it is clipped or out of view. */
  function sight(element, box) {
    const { innerWidth, innerHeight } = element.ownerDocument.defaultView;
    if (box.width < 2 || box.x < 0 || box.y < 0 || box.right > innerWidth || box.bottom > innerHeight)
      return {};
    for (const share of [0.25, 0.75]) {
      const stack = element.ownerDocument.elementsFromPoint(
        box.x + box.width * share,
        box.y + box.height * share,
      );
      if (!stack.includes(element)) return {};
      const cover = stack.slice(0, stack.indexOf(element)).find(paints);
      if (cover) return { cover };
    }
    const frame = frameOf(element);
    return frame ? sight(frame, outOf(frame, box)) : { box };
  }

  const isInView = (element) => {
    const { top, bottom, left, right } = element.getBoundingClientRect();
    const view = element.ownerDocument.defaultView;
    const frame = frameOf(element);
    return (
      bottom > 0 &&
      right > 0 &&
      top < view.innerHeight &&
      left < view.innerWidth &&
      (!frame || isInView(frame))
    );
  };

  /** A visitor cannot scroll what is `hidden`, unless perfect-scrollbar does it for them. */
  const areas = elements.flatMap((element) => {
    const isRoot = element === element.ownerDocument.scrollingElement;
    const spare = {
      x: element.scrollWidth - element.clientWidth,
      y: element.scrollHeight - element.clientHeight,
    };
    if ((isRoot && !frameOf(element)) || element.clientHeight < 16) return [];
    return ['x', 'y'].flatMap((axis) => {
      if (spare[axis] < 4) return [];
      const overflowOf = (each) => styleOf(each).getPropertyValue(`overflow-${axis}`);
      const scrolls = isRoot
        ? frameOf(element).scrolling !== 'no' &&
          ![element, element.ownerDocument.body].some((each) => /hidden|clip/.test(overflowOf(each)))
        : /auto|scroll/.test(overflowOf(element)) || element.classList.contains(`ps--active-${axis}`);
      if (!scrolls) return [];
      const side = axis === 'x' ? 'left' : 'top';
      const step = 0.7 * Math.min(axis === 'x' ? element.clientWidth : element.clientHeight, innerHeight);
      const sign = axis === 'x' && styleOf(element).direction === 'rtl' ? -1 : 1;
      const stops = Array.from(
        { length: Math.ceil(spare[axis] / step) },
        (_, index) => sign * Math.round(Math.min(spare[axis], (index + 1) * step)),
      );
      const holder = isRoot ? frameOf(element) : element;
      const name = [holder.localName, ...[...holder.classList].slice(0, 2)].join('.');
      const home = axis === 'x' ? element.scrollLeft : element.scrollTop;
      return { element, holder, name, side, home, stops: home ? [0, ...stops] : stops };
    });
  });

  const pageYOf = (spot) =>
    lineOf(spot.element)
      .filter((each) => each.localName === 'iframe')
      .reduce((box, frame) => outOf(frame, box), ownBoxOf(spot)).y + scrollY;
  for (const spot of spots) {
    spot.line = lineOf(spot.element);
    spot.atFirst = { isShown: isShown(spot.element), y: pageYOf(spot) };
  }

  function placeOf(spot, view) {
    if (view.inner.length > 0) return 'scroll container';
    if (view.y > 0 && spot.wasUnderBar) return 'under a fixed bar';
    if (view.y > 0 && (!spot.atFirst.isShown || Math.abs(pageYOf(spot) - spot.atFirst.y) > 8))
      return 'some scroll positions';
    if (frameOf(spot.element)) return 'frame';
    return view.y > 0 ? 'below the first screen' : 'first screen';
  }

  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(resolve));

  /** Scrolls to `{y, inner: [{area, to}]}`, and waits in real time for what that sets off. */
  async function show(view) {
    const hasMoved = scrollY !== view.y;
    scrollTo({ top: view.y, behavior: 'instant' });
    for (const [index, { element, side, home }] of areas.entries())
      element.scrollTo({
        [side]: view.inner.find(({ area }) => area === index)?.to ?? home,
        behavior: 'instant',
      });
    await nextFrame();
    if (hasMoved) await new Promise((resolve) => setTimeout(resolve, 100));
    const isEnding = (animation) =>
      animation.playState === 'running' && animation.effect.getComputedTiming().endTime < Infinity;
    for (
      const end = performance.now() + 2000;
      performance.now() < end && document.getAnimations().some(isEnding);
    )
      await nextFrame();
  }

  /** Looks at a view, and then at each stop of each area that is in it. */
  async function look(view) {
    await show(view);
    const scrolled = areas[view.inner.at(-1)?.area];
    const isInside = (line) => !scrolled || line.includes(scrolled.holder);
    // What is seen with no inner scrolling is not a hard case, even if it was first seen with it.
    const isOpen = (spot) => !spot.view || spot.view.inner.length > view.inner.length;
    for (const spot of spots) {
      if (!isOpen(spot) || !isInside(spot.line) || !isInView(spot.element) || !isShown(spot.element))
        continue;
      const { box, cover } = sight(spot.element, ownBoxOf(spot));
      if (cover && view.y === 0 && !scrolled) spot.wasUnderBar = isPinned(cover);
      if (box) Object.assign(spot, { view, place: placeOf(spot, view) });
    }
    for (const [area, { element, holder, name, side, stops }] of areas.entries()) {
      if (area <= view.inner.at(-1)?.area || !isInside(lineOf(element)) || !isInView(holder)) continue;
      if (!spots.some((spot) => !spot.view && spot.line.includes(holder) && isShown(spot.element))) continue;
      for (const to of stops) await look({ y: view.y, inner: [...view.inner, { area, name, side, to }] });
    }
  }

  return {
    /** Goes down the page screen by screen, and gives the subjects with the spots that were seen. */
    async walk() {
      const isLocked = [document.documentElement, document.body].some(
        (each) => styleOf(each).overflowY === 'hidden',
      );
      const end = () => (isLocked ? 0 : document.scrollingElement.scrollHeight - innerHeight);
      for (let y = 0; ; y = Math.min(end(), y + Math.round(innerHeight * 0.7))) {
        await look({ y, inner: [] });
        if (y >= end()) break;
      }
      return subjects.map((subject, id) => ({
        ...subject,
        colour: subject.spots[0].node && styleOf(subject.spots[0].element).color,
        spots: subject.spots.flatMap(({ nth, view, place }, index) =>
          view ? { id: [id, index], nth, view, place } : [],
        ),
      }));
    },

    /** Goes back to where a spot was seen, and gives its box if it is still uncovered. */
    async revisit([id, index]) {
      const spot = subjects[id].spots[index];
      await show(spot.view);
      return isShown(spot.element) ? sight(spot.element, ownBoxOf(spot)).box?.toJSON() : undefined;
    },

    /** Makes an edit in the live page, and gives the function that undoes it. */
    async edit([id, at], { letter, colour, image }) {
      const { element, node, index } = subjects[id].spots[at];
      if (letter) {
        const { data } = node;
        node.replaceData(index, 1, letter);
        return () => void (node.data = data);
      }
      if (image)
        await Object.assign(new Image(), { src: image })
          .decode()
          .catch(() => {});
      if (image && element.localName === 'img') {
        const { src } = element;
        const load = (address) =>
          Object.assign(element, { src: address })
            .decode()
            .catch(() => {});
        await load(image);
        return () => load(src);
      }
      const { cssText } = element.style;
      const change = image ? `background-image:url("${image}")` : `color:${colour}`;
      element.style.cssText += `;transition:none!important;${change}!important`;
      return () => {
        element.style.cssText = `${cssText};transition:none!important`;
        void styleOf(element).color;
        element.style.cssText = cssText;
      };
    },
  };
}
