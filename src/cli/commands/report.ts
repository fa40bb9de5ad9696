import path from 'node:path';
import { messageOf, RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { readResults } from '../../report/results-file.js';
import { serveReport } from '../../report/server.js';
import { DEFAULT_MEGABYTES, singleFileReport } from '../../report/single-file.js';
import { shownPath, writeAtomically } from '../../system/files.js';
import { say, UsageError, type Action, type Arguments } from '../command.js';
import { openApprover } from '../project-config.js';
import { chosenOutput } from '../run-output.js';

/** The page is one string, and those end at about 530 MB. */
const MAX_MEGABYTES = 400;

export const run: Action = async ({ flags }) => {
  if (flags['single-file'] !== undefined) return writeSingleFile(flags);
  if (flags['max-size'] !== undefined) throw new UsageError('--max-size goes only with --single-file.');
  const port = Number(flags.port ?? 0);
  if (!Number.isInteger(port) || port < 0 || port > 65_535)
    throw new UsageError(`--port needs a number up to 65535, not "${flags.port}".`);
  const folder = chosenOutput(flags);
  await readResults(folder);
  say(
    `The report is at ${await serveReport(folder, await openApprover(folder), port)} until you press Ctrl-C.`,
  );
  return 0;
};

async function writeSingleFile(flags: Arguments['flags']): Promise<number> {
  const { 'single-file': name, 'max-size': size = DEFAULT_MEGABYTES, port } = flags;
  if (!name) throw new UsageError('--single-file needs the name of a file, such as report.html.');
  if (port !== undefined) throw new UsageError('--single-file serves nothing, so it takes no --port.');
  const megabytes = Number(size);
  if (!(megabytes > 0 && megabytes <= MAX_MEGABYTES))
    throw new UsageError(`--max-size needs a number of megabytes up to ${MAX_MEGABYTES}, not "${size}".`);
  const [folder, file] = [chosenOutput(flags), path.resolve(String(name))];
  const { html, notices } = await singleFileReport(await readResults(folder), folder, megabytes);
  await writeAtomically(file, html).catch((error: unknown) => {
    throw new RouteproofError(`Could not write ${shownPath(file)}: ${messageOf(error)}.`, {
      remedy: 'Name another file.',
    });
  });
  for (const notice of notices) logger.warn(notice);
  say(`Wrote ${shownPath(file)} (${(Buffer.byteLength(html) / 1e6).toFixed(2)} MB).`);
  return 0;
}
