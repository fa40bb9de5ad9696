import type { EarlierPass } from '../../baselines/reuse-cache.js';
import type { Take } from '../../capture/take/take-route.js';
import { sightOf } from '../../compare/survey/sight.js';
import type { Survey } from '../../model/survey.js';
import type { Notice } from '../expected/expectation.js';
import type { Run } from '../run/run.js';
import type { PageNotes } from './evidence.js';

type Notes = Omit<EarlierPass, 'dependencies'>;

const NO_SURVEY: Notice = {
  topic: 'survey',
  message:
    'Some baselines hold only pixels, so what a visitor reaches by scrolling, and what a picture leaves out, is not checked for them. Run the tests once with "-u" on a site that passes, to add that.',
};

/** What is remembered of a take. It leaves out the contents if they are those of `expected`. */
export function pageNotesOf({ warnings, consoleErrors, html, survey }: Take, expected?: Survey): Notes {
  const contents = survey?.contents ?? expected?.contents;
  return { warnings, consoleErrors, html, sight: survey && contents && sightOf(contents) };
}

/** The notes as evidence holds them. */
export function notesOf(run: Run, stem: string, notes: Notes): PageNotes {
  const { warnings, consoleErrors, sight, html } = notes;
  if (notes.lacksSurvey) run.notify(NO_SURVEY);
  return {
    warnings,
    consoleErrors,
    sight,
    htmlFile: html === undefined ? undefined : run.files.saveScratch(`${stem}.html`, html),
  };
}
