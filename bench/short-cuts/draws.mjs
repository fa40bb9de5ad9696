// The part of the search that runs in the page. It draws edits from what the browser knows.

/** `data-at` tells where an element's tag name ends in the HTML file. Each draw takes numbers from 0 to below 1. */
export function openDraws({ keywords, pseudoElements }) {
  let state = 1;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const unique = (list) => [...new Set(list)];

  const elements = [...document.querySelectorAll('body [data-at]')].filter((element) => {
    const { width, height } = element.getBoundingClientRect();
    return width >= 4 && height >= 4 && element.checkVisibility({ visibilityProperty: true });
  });
  const isScrolledAway = (element) => {
    const box = element.getBoundingClientRect();
    for (let outer = element.parentElement; outer !== document.body; outer = outer.parentElement) {
      const { bottom, right } = outer.getBoundingClientRect();
      if (/auto|scroll/.test(getComputedStyle(outer).overflow) && (box.top >= bottom || box.left >= right))
        return true;
    }
    return false;
  };
  const scrolledAway = elements.filter(isScrolledAway);

  // The keys of a style have the shorthands too.
  const properties = [];
  for (const key in document.body.style) {
    const name = key.replace(/^webkit/, 'Webkit').replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (CSS.supports(name, 'initial')) properties.push(name);
  }
  const pseudos = pseudoElements
    .flatMap((name) => [`::${name}`, `::-webkit-${name}`])
    .filter((pseudo) => CSS.supports(`selector(${pseudo})`));
  const units = Object.keys(CSS).filter((name) => CSS.supports('width', `1${name}`));

  const valuesIn = (rules) =>
    [...rules].flatMap(({ style, cssRules = [] }) => [
      ...[...(style ?? [])].map((name) => style.getPropertyValue(name)),
      ...valuesIn(cssRules),
    ]);
  const ownSheets = [...document.styleSheets].filter(({ href }) => !href || href.startsWith(location.origin));
  const siteValues = unique(ownSheets.flatMap(({ cssRules }) => valuesIn(cssRules))).filter(
    (value) => value && !/var\(|url\(/.test(value),
  );
  const number = () => pick([1 + Math.floor(random() * 40), Number((random() * 2).toFixed(1))]);
  const anyValue = () =>
    pick([
      () => pick(keywords),
      () => pick(keywords),
      () => pick(siteValues),
      () => `${number()}${pick(['', 'px', '%', 'deg', pick(units)])}`,
      () => `${pick(keywords)}(${number()}${pick(['', 'px', 'deg'])})`,
    ])();

  /** A value that the browser accepts, and that does not only hand on another. */
  function valueFor(property) {
    for (let tries = 0; tries < 4000; tries++) {
      const value = anyValue();
      if (CSS.supports(property, value) && !CSS.supports('all', value)) return value;
    }
    return undefined;
  }

  /** One of the many selectors that match this element alone. */
  function selectorOf(element) {
    if (element === document.body) return 'body';
    const own = pick([
      element.localName,
      ...[...element.classList].map((name) => `.${CSS.escape(name)}`),
      ...element
        .getAttributeNames()
        .filter((name) => name !== 'data-at')
        .map((name) => `[${CSS.escape(name)}]`),
    ]);
    if (document.querySelectorAll(own).length === 1) return own;
    const nth = [...element.parentElement.children].indexOf(element) + 1;
    return `${selectorOf(element.parentElement)}>${own}:nth-child(${nth})`;
  }

  /** The attributes that the browser knows for this kind of element: those that setting some property leaves behind. */
  function attributesOf({ localName }) {
    const probe = document.implementation.createHTMLDocument().createElement(localName);
    for (const key in probe) {
      try {
        probe[key] = '1';
      } catch {
        // It cannot be set, or not to that.
      }
    }
    // The loop has overwritten the probe's own methods too.
    return Element.prototype.getAttributeNames.call(probe);
  }

  const style = document.head.appendChild(document.createElement('style'));
  let target;
  let undo = () => {};

  return {
    /** Chooses the element for the next draws, and scrolls to it. Gives its place in the file, and its own texts. */
    aim(seed) {
      undo();
      state = 1 + Math.floor(seed * 2_147_483_646);
      target = pick(scrolledAway.length > 0 && random() < 0.7 ? scrolledAway : elements);
      target.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
      const texts = [...target.childNodes]
        .filter((node) => node instanceof Text)
        .map(({ data }) => data.trim());
      return { at: Number(target.dataset.at), tag: target.localName, texts: texts.filter(Boolean) };
    },

    /** Applies a rule that changes a computed style, in place of the last draw. */
    rule(hasPseudo) {
      undo();
      undo = () => (style.textContent = '');
      for (let tries = 0; tries < 100; tries++) {
        undo();
        const [property, pseudo] = [pick(properties), hasPseudo ? pick(pseudos) : ''];
        const value = valueFor(property);
        if (!value) continue;
        const computed = () => getComputedStyle(target, pseudo).getPropertyValue(property);
        const before = computed();
        // Without content, `::before` and its like are not drawn.
        const content = hasPseudo && random() < 0.3 ? `content:"${pick(keywords)}";` : '';
        const declarations = `${content}${property}:${value}!important`;
        style.textContent = `${selectorOf(target)}${pseudo}{${declarations}}`;
        if (computed() !== before) return { rule: style.textContent, declarations, name: pseudo || property };
      }
      return undefined;
    },

    /** Sets an attribute, in place of the last draw. */
    attribute() {
      undo();
      const element = target;
      const own = element.getAttributeNames().filter((name) => name !== 'data-at');
      const name = pick(own.length > 0 && random() < 0.3 ? own : attributesOf(element));
      const before = element.getAttribute(name);
      const others = [...document.querySelectorAll(`[${CSS.escape(name)}]`)].map((other) =>
        other.getAttribute(name),
      );
      const value = pick(['', pick(keywords), String(number()), pick(others) ?? pick(keywords)]);
      element.setAttribute(name, value);
      undo = () => (before === null ? element.removeAttribute(name) : element.setAttribute(name, before));
      return { name, value };
    },
  };
}
