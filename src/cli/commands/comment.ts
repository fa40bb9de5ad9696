import { existsSync } from 'node:fs';
import path from 'node:path';
import { findHome } from '../../config/find.js';
import { messageOf } from '../../messages/errors.js';
import { logger } from '../../messages/logger.js';
import { webAddress } from '../../report/comment/api.js';
import { githubThread } from '../../report/comment/github.js';
import { gitlabThread } from '../../report/comment/gitlab.js';
import { keepComment } from '../../report/comment/keep-comment.js';
import { NoComment, type Thread } from '../../report/comment/thread.js';
import { isInside, withSlashes } from '../../system/files.js';
import { repositoryOf } from '../../system/folders-up.js';
import { say, UsageError, type Action, type Arguments } from '../command.js';
import { chosenOutput } from '../run-output.js';

type Flags = Arguments['flags'];

const MAX_URL_LENGTH = 4000;
const SAID = {
  created: 'Commented on',
  updated: 'Updated the comment on',
  unchanged: 'The comment is up to date on',
};

export const run: Action = async ({ flags }) => {
  const hosts = ['images-branch', 'images-url', 'no-images'].filter((name) => flags[name]);
  if (hosts.length > 1) throw new UsageError(`Give --${hosts[0]} or --${hosts[1]}, not both.`);
  const folder = chosenOutput(flags);
  const options = {
    folder,
    isChosen: flags.from !== undefined,
    name: textIn(flags, 'name') ?? packageOf(folder),
    reportUrl: addressIn(flags, 'report-url'),
    imagesUrl: addressIn(flags, 'images-url'),
    showsImages: !flags['no-images'],
  };
  try {
    const thread = await threadOf(flags);
    const { action, problem } = await keepComment(thread, options);
    say(`${SAID[action]} ${thread.title}.`);
    if (problem) logger.error(`The comment says that there are no results. ${problem}`);
    return problem ? 1 : 0;
  } catch (error) {
    if (!(error instanceof NoComment)) throw error;
    logger.info(error.message);
    return 0;
  }
};

async function threadOf(flags: Flags): Promise<Thread> {
  const [pr, imagesBranch] = [textIn(flags, 'pr'), textIn(flags, 'images-branch')];
  if (pr && !/^[1-9]\d*$/.test(pr)) throw new UsageError(`--pr needs a number, not "${pr}".`);
  if (imagesBranch && !/^(?!.*\.\.)\w[\w.-]*(\/\w[\w.-]*)*$/.test(imagesBranch))
    throw new UsageError(`--images-branch needs a name such as routeproof-images, not "${imagesBranch}".`);
  const { env } = process;
  const number = pr ? Number(pr) : undefined;
  if (env.GITLAB_CI || env.CI_API_V4_URL) {
    if (imagesBranch)
      throw new UsageError('--images-branch is for GitHub. GitLab takes the images as uploads.');
    return gitlabThread(env, { number });
  }
  return githubThread(env, { number, imagesBranch });
}

/** An empty value is none, as a workflow gives for a step that did not run. */
function textIn(flags: Flags, name: string): string | undefined {
  return String(flags[name] ?? '').trim() || undefined;
}

function addressIn(flags: Flags, name: string): string | undefined {
  const value = textIn(flags, name);
  if (!value) return undefined;
  try {
    const { length } = webAddress(value, `--${name}`);
    if (length > MAX_URL_LENGTH)
      throw new Error(`--${name} has ${length} characters, and may have ${MAX_URL_LENGTH}.`);
    return new URL(value).href;
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** The folder, in its repository, of the package that an output folder is of. Nothing for the root. */
function packageOf(folder: string): string | undefined {
  const parent = path.dirname(folder);
  const isInPackage =
    path.basename(folder) === '.routeproof' && existsSync(path.join(parent, 'package.json'));
  const home = isInPackage ? parent : findHome();
  const root = repositoryOf(home) ?? process.env.GITHUB_WORKSPACE ?? process.env.CI_PROJECT_DIR;
  return (root && isInside(root, home) && withSlashes(path.relative(root, home))) || undefined;
}
