import type { Capture } from '../../capture/capture.js';
import { RouteproofError } from '../../messages/errors.js';
import { showProgress } from '../../messages/progress.js';
import type { Addresses } from '../../model/addresses.js';
import { BaseSite } from '../../references/base/base-site.js';
import { Base } from '../../references/base/base.js';
import { Baselines } from '../../references/baselines/baselines.js';
import type { ReferenceSource } from '../../references/source.js';
import type { Session } from '../run/session.js';

interface Opened {
  /** The site's capture stage. With a base, it is set up to print the same address as the base. */
  capture: Capture;
  references: ReferenceSource;
  warnings: string[];
}

/** Chooses where a run's references come from. This is the one place that asks whether there is a base. */
export async function openReferences(session: Session): Promise<Opened> {
  const { config, context, givenBase } = session;
  if (context.command === 'test' && (givenBase ?? config.against)) {
    const endProgress = showProgress(() => 'Preparing the base');
    return openBase(session).finally(endProgress);
  }
  const capture = await session.openCapture();
  return { capture, references: new Baselines(config, capture.browsers), warnings: [] };
}

async function openBase(session: Session): Promise<Opened> {
  const { config, givenBase } = session;
  const own = config.baseUrl;
  if (!own)
    throw new RouteproofError('"against" needs a site to compare.', {
      remedy: 'Set serve, baseUrl or webServer too.',
    });
  const planned = givenBase ?? (await (await import('../../base/plan-base.js')).planBase(config));
  const served = await session.baseServer.open(planned);
  const theirs = served.current.config.baseUrl ?? own;
  // Both sides print the first address, which is the one that stays the same from run to run.
  const addresses: Addresses = served.kind === 'url' ? [theirs, own] : [own, theirs];
  const movedFrom = served.kind === 'url' ? undefined : new URL(own).origin;
  const baseCapture = await session.openCapture({ addresses, movedFrom }, served.current);
  try {
    const site = await BaseSite.discover(served, baseCapture);
    const references = await Base.open(site, new Baselines(config, baseCapture.browsers), session.project);
    const failed = site.discovery.routes.find(({ error }) => error);
    const warnings = [
      served.notice,
      failed &&
        `Not all routes of ${site.label} were found, so a removed one may go unnoticed. ${failed.error}`,
    ].filter((warning) => warning !== undefined);
    return { capture: await session.openCapture({ addresses }), references, warnings };
  } catch (error) {
    await baseCapture.close();
    throw error;
  }
}
