import path from 'node:path';
import { outputFolder } from '../config/output-folder.js';
import { findOutputFolder } from '../report/results-file.js';
import type { Arguments } from './command.js';
import { findHome } from '../config/find.js';

/** The folder that `--from` names, or else that of the last run. */
export function chosenOutput({ from }: Arguments['flags']): string {
  return typeof from === 'string' ? findOutputFolder(path.resolve(from)) : outputFolder(findHome());
}
