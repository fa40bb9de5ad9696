// Turns what the witness saw into edits, in a seeded order that favours the hard places.
import { pickWeighted, shuffled } from '../support/random.mjs';
import { lettersAt, lineAndColumn, styleOffsetAt } from './source-text.mjs';

/** From the easiest to the hardest, with the weight of each. */
export const PLACES = {
  'first screen': 1,
  'below the first screen': 2,
  frame: 2,
  'some scroll positions': 6,
  'under a fixed bar': 6,
  'scroll container': 4,
};
const KINDS = { character: 3, colour: 2, image: 1 };
const COLOUR_LEVELS = 80;

/** A character becomes the next of its group. They are about as wide, so that an edit seldom moves anything else. */
const GROUPS = [
  '0123456789',
  'aeo',
  'nuh',
  'bdpqg',
  'csz',
  'kvxy',
  'ftr',
  'ilj',
  'mw',
  'ABEFKPRSTVXYZ',
  'CDGHNOQU',
  'IJL',
  'MW',
];

function otherThan(letter) {
  const group = GROUPS.find((letters) => letters.includes(letter));
  return group[(group.indexOf(letter) + 1) % group.length];
}

const shaded = (colour) =>
  `#${colour
    .match(/[\d.]+/g)
    .slice(0, 3)
    .map((level) => (Math.round(level) + (level > 127 ? -COLOUR_LEVELS : COLOUR_LEVELS)).toString(16))
    .join('')}`;

const rankOf = ({ place }) => Object.keys(PLACES).indexOf(place);

/** `live` is the edit as the witness makes it in the page, and `splice` or `image` as the server makes it. */
function editsOf({ image, start, text, tag, isAlone, colour, spots }, html) {
  // A colour or an image changes at all of its spots, so it counts as being in the easiest of their places.
  const [easiest] = spots.toSorted((a, b) => rankOf(a) - rankOf(b));
  if (!easiest) return [];
  if (image)
    return [
      { ...easiest, kind: 'image', image, live: { image: `${image}?inverted` }, what: `${image} inverted` },
    ];

  const letters = lettersAt(html, start);
  // A script has rewritten the text, so an edit of the file might not reach the page.
  if (letters.map(({ letter }) => letter).join('') !== text.replace(/[^a-z\d]/gi, '')) return [];
  const subject = `<${tag}> "${text.trim().replace(/\s+/g, ' ').slice(0, 40)}"`;
  const edits = spots.map((spot) => {
    const { letter, offset } = letters[spot.nth];
    const insert = otherThan(letter);
    return {
      ...spot,
      kind: 'character',
      live: { letter: insert },
      splice: { offset, remove: 1, insert },
      what: `${letter} to ${insert} in ${subject}`,
    };
  });
  const offset = isAlone && styleOffsetAt(html, start, tag);
  if (!offset) return edits;
  const to = shaded(colour);
  // With no quotes, it is also valid inside a `srcdoc`.
  const splice = { offset, remove: 0, insert: ` style=color:${to}!important ` };
  return [
    ...edits,
    { ...easiest, kind: 'colour', live: { colour: to }, splice, what: `${colour} to ${to} of ${subject}` },
  ];
}

/** Yields each possible edit once: first a place is drawn, then a kind, then one of those edits. */
export function* candidates(subjects, html, random) {
  const left = shuffled(
    subjects.flatMap((subject) => editsOf(subject, html)),
    random,
  );
  const draw = (weights, key, edits) => {
    const present = Object.keys(weights).filter((name) => edits.some((edit) => edit[key] === name));
    const drawn = pickWeighted(present, (name) => weights[name], random);
    return edits.filter((edit) => edit[key] === drawn);
  };
  while (left.length > 0) {
    const [edit] = draw(KINDS, 'kind', draw(PLACES, 'place', left));
    left.splice(left.indexOf(edit), 1);
    yield { ...edit, position: edit.splice && lineAndColumn(html, edit.splice.offset) };
  }
}
