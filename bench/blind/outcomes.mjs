// Counts and describes what became of the edits.
import { PLACES } from './edits.mjs';

/** The retry of a `flaky` screenshot passed with the edit in it, so its warning is about something else. */
const OUTCOMES = {
  regression: 'failed',
  changed: 'warned',
  flaky: 'silent pass',
  pass: 'silent pass',
  error: 'error',
};

/** A failure means nothing on a screen that also differs by itself, so there it counts as an error. */
export const outcomeOf = ({ status }, isSteady) =>
  status === 'regression' && !isSteady ? 'error' : OUTCOMES[status];

export const tally = (edits) => ({
  edits: edits.length,
  ...Object.fromEntries(
    Object.values(OUTCOMES).map((name) => [name, edits.filter(({ outcome }) => outcome === name).length]),
  ),
});

export function describe(
  { number, outcome, screen, place, kind, what, position, view, proof, image, wasServed },
  diff,
) {
  const scrolls = [
    `page at ${view.y}`,
    ...view.inner.map(({ name, side, to }) => `${name} at ${side} ${to}`),
  ];
  return [
    `  ${number}: ${outcome}, ${place}, ${screen.path}${position ? `:${position}` : ''} at ${screen.width} px`,
    `${kind}: ${what}${image && !wasServed ? ' (never requested)' : ''}`,
    `seen at ${proof.x},${proof.y} with ${scrolls.join(', ')}`,
    ...(diff.status === 'flaky' ? ['It was flaky: the first attempt differed, and the retry passed.'] : []),
    ...(outcome === 'error' ? [diff.error ?? 'It failed, but this screen also differs by itself.'] : []),
  ].join('\n      ');
}

export function printTables(edits) {
  const table = (groups) =>
    console.table(
      Object.fromEntries(
        groups.map(([name, test]) => [name, tally(edits.filter(test))]).filter(([, row]) => row.edits > 0),
      ),
    );
  const places = Object.keys(PLACES);
  table(
    [...new Set(edits.map(({ screen }) => screen.site))].flatMap((site) =>
      places.map((place) => [
        `${site}, ${place}`,
        (edit) => edit.screen.site === site && edit.place === place,
      ]),
    ),
  );
  table([
    ...places.map((place) => [place, (edit) => edit.place === place]),
    ...[...new Set(edits.map(({ kind }) => kind))]
      .sort()
      .map((kind) => [`any ${kind}`, (edit) => edit.kind === kind]),
    ['All', () => true],
  ]);
}
