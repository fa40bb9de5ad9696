import { readResults } from '../../report/results-file.js';
import { serveReport } from '../../report/server.js';
import { say, UsageError, type Action } from '../command.js';
import { openProject } from '../project-config.js';
import { chosenOutput } from '../run-output.js';

export const run: Action = async ({ flags }) => {
  const port = Number(flags.port ?? 0);
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new UsageError(`--port needs a number up to 65535, not "${flags.port}".`);
  const folder = chosenOutput(flags);
  await readResults(folder);
  say(`The report is at ${await serveReport(folder, await openProject(), port)} until you press Ctrl-C.`);
  return 0;
};
