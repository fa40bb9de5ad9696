import type { Capture } from '../../capture/capture.js';
import { RouteproofError } from '../../messages/errors.js';
import { showProgress } from '../../messages/progress.js';
import type { Addresses } from '../../model/addresses.js';
import type { Session } from '../run/session.js';
import { Base } from './base.js';

/** The site's capture stage, and the base if the run has one. */
export async function openSides(
  session: Session,
): Promise<{ capture: Capture; base?: Base; notices: string[] }> {
  const { config, context, givenBase } = session;
  if (context.command !== 'test' || !(givenBase ?? config.against))
    return { capture: await session.openCapture(), notices: [] };
  const own = config.baseUrl;
  if (!own)
    throw new RouteproofError('"against" needs a site to compare. Set serve, baseUrl or webServer too.');

  const endProgress = showProgress(() => 'Preparing the base');
  try {
    const planned = givenBase ?? (await (await import('../../base/plan-base.js')).planBase(config));
    const open = await session.baseSite.open(planned);
    const theirs = open.current.config.baseUrl ?? own;
    // The one that stays the same from run to run.
    const addresses: Addresses = open.kind === 'url' ? [theirs, own] : [own, theirs];
    const movedFrom = open.kind === 'url' ? undefined : new URL(own).origin;
    const capture = await session.openCapture({ addresses, movedFrom }, open.current);
    const base = await Base.start(open, capture, session.project).catch(async (error: unknown) => {
      await capture.close();
      throw error;
    });
    const failed = base.discovery.routes.find(({ error }) => error);
    const notices = [
      open.notice,
      failed &&
        `Not all routes of ${base.label} were found, so a removed one may go unnoticed. ${failed.error}`,
    ];
    return {
      capture: await session.openCapture({ addresses }),
      base,
      notices: notices.flatMap((one) => one ?? []),
    };
  } finally {
    endProgress();
  }
}
