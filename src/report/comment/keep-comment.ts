import { messageOf, RouteproofError } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { redact, redactedJson } from '../../messages/secrets.js';
import { sha256 } from '../../system/hash.js';
import { readResults } from '../results-file.js';
import { withTotals, type Results } from '../results.js';
import { commentBody, noResultsBody, shownCrops, type Setting } from './body.js';
import { addressesUnder, uploadCrops, type CropUrls } from './host-crops.js';
import { NoComment, type Comment, type Job, type Thread } from './thread.js';

/** How far the clocks of a runner and its service may be apart. */
const CLOCK_SLACK_MS = 120_000;
const STAMP = /^<!-- routeproof-run (\d+) (\w+) -->/m;

export interface CommentOptions extends Omit<Setting, 'job'> {
  /** The run's output. */
  folder: string;
  /** The user has named the folder, so its results may be from before this job. */
  isChosen: boolean;
  /** Where the user serves that folder. */
  imagesUrl?: string;
  showsImages: boolean;
}

export interface Outcome {
  action: 'created' | 'updated' | 'unchanged';
  /** Set if the comment says that there are no results: why. */
  problem?: string;
}

/** Brings our one comment in a thread up to date. Throws `NoComment` where that cannot or should not be done. */
export async function keepComment(thread: Thread, options: CommentOptions): Promise<Outcome> {
  const { job } = thread;
  // Only at the very start is it ours: a quotation has something before it. This form must stay, or comments double.
  const marker = `<!-- routeproof-comment ${sha256(options.name ?? '').slice(0, 12)} -->`;
  const stamp = job.run && job.commit ? [`<!-- routeproof-run ${job.run} ${job.commit} -->`] : [];
  try {
    const marked = (await thread.ownComments()).filter(({ body }) => body.startsWith(marker));
    // Two jobs that start together may each have made one, and neither may go stale.
    const own = marked.filter(({ author }) => author === marked[0]?.author);
    if (own.some((comment) => isOfLaterRun(comment, job)))
      throw new NoComment('The comment was left as it is, since it tells of a later commit.');

    const { text, problem } = await compose(thread, options, own[0]?.body ?? '');
    const body = redact([marker, ...stamp, '', text].join('\n'));
    const outdated = own.filter((comment) => comment.body.trim() !== body);
    if (own.length === 0) await thread.create(body);
    for (const { id } of outdated) await thread.update(id, body);
    return { action: own.length === 0 ? 'created' : outdated.length > 0 ? 'updated' : 'unchanged', problem };
  } catch (error) {
    throw thread.explain(error);
  }
}

function isOfLaterRun({ body }: Comment, { run, commit }: Job): boolean {
  const [, itsRun, itsCommit] = STAMP.exec(body) ?? [];
  return run !== undefined && commit !== undefined && Number(itsRun) > run && itsCommit !== commit;
}

/** Whatever is wrong with the results, there is a text, so that an earlier green one does not stand. */
async function compose(
  thread: Thread,
  options: CommentOptions,
  earlier: string,
): Promise<{ text: string; problem?: string }> {
  const setting = { ...options, job: thread.job };
  try {
    const results = await resultsOfJob(options, thread.job);
    const addresses = await addressesOf(results, thread, options, earlier).catch((error: unknown) => {
      logger.warn(`The comment has no images. ${messageOf(error)}`);
      return undefined;
    });
    return { text: commentBody(results, setting, addresses) };
  } catch (error) {
    const problem =
      error instanceof RouteproofError
        ? error.message
        : `Could not read results.json: ${messageOf(error)}. Run the tests again.`;
    return { text: noResultsBody(problem, setting), problem };
  }
}

async function resultsOfJob({ folder, isChosen }: CommentOptions, { notBefore }: Job): Promise<Results> {
  // They may come from a fork's artifact, so their totals are not taken on trust.
  const results = withTotals(JSON.parse(redactedJson(await readResults(folder))) as Results);
  if (![results.skipped, results.errors, results.notices].every(Array.isArray))
    throw new RouteproofError('results.json lacks some of its lists.', { remedy: 'Run the tests again.' });
  if (!isChosen && notBefore && Date.parse(results.startedAt) < notBefore - CLOCK_SLACK_MS) {
    throw new RouteproofError(`The results are from ${results.startedAt}, before this job.`, {
      remedy: 'Run the tests first, and cache only .routeproof/cache.',
    });
  }
  return results;
}

async function addressesOf(
  results: Results,
  { host }: Thread,
  { folder, imagesUrl, showsImages }: CommentOptions,
  earlier: string,
): Promise<CropUrls | undefined> {
  const crops = showsImages ? shownCrops(results) : [];
  if (imagesUrl) return addressesUnder(imagesUrl, crops);
  return host && uploadCrops(folder, crops, (uploads) => host(uploads, earlier));
}
