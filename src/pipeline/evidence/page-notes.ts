import type { EarlierPass } from '../../reuse/reuse-cache.js';
import type { Attempt } from '../../capture/attempt/capture-route.js';
import { judgeFindings } from '../../compare/findings.js';
import { visibilityOf } from '../../compare/off-screen/visibility.js';
import type { Notice } from '../expected/expectation.js';
import type { Run } from '../run/run.js';
import type { Compared } from './compare-take.js';
import type { PageNotes } from './evidence.js';

type Notes = Omit<EarlierPass, 'dependencies'>;

const NO_SURVEY: Notice = {
  topic: 'survey',
  message:
    'Some baselines hold only pixels, so what a visitor reaches by scrolling, and what a screenshot leaves out, is not checked for them. Run the tests once with "-u" on a site that passes, to add that.',
};

/** What is remembered of a take. It leaves out the contents if they are those of `expected`. */
export function pageNotesOf(
  { warnings, consoleErrors, html, offScreen: survey, inspection, scale }: Attempt,
  expected?: Partial<Compared>,
): Notes {
  const contents = survey?.contents ?? expected?.offScreen?.contents;
  const findings = inspection && judgeFindings(inspection, expected?.knownFindings, scale);
  return { warnings, consoleErrors, html, sight: survey && contents && visibilityOf(contents), findings };
}

/** The notes as evidence holds them. */
export function notesOf(run: Run, stem: string, notes: Notes): PageNotes {
  const { warnings, consoleErrors, sight, html, findings } = notes;
  if (notes.lacksOffScreen) run.notify(NO_SURVEY);
  return {
    warnings,
    consoleErrors,
    sight,
    findings,
    htmlFile: html === undefined ? undefined : run.files.saveScratch(`${stem}.html`, html),
  };
}
